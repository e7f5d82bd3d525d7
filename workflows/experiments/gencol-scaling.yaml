title: GenCol's samples against the number of electrons (Friesecke et al., section 7.2)
position: 220
trace: every
tables: [gencol-table-1]
figures: [gencol-figure-5]
headings:
  gencol-table-1: "Table 1: the samples that reach the optimum"
  gencol-figure-5: "Figure 5: the samples against the number of electrons"
series:
  - &published
    problem: gencol-uniform
    electrons:
      smoke: [3, 4, 5]
      quick: [5, 10, 15]
      paper: [5, 10, 15, 20, 25, 30]
    solver: gencol
    trials: {quick: 5, paper: 5}
    # Up to its first stall a run is the paper's, so one trace tells of both rules.
    options: &options {random_columns: electrons, degenerate_parents: true}
  # Beyond the paper. Here degenerate parents go on breeding at the optimum, without an end in
  # sight. So these stop after N³ columns, which is more than any run from N = 20 to 30 takes.
  - &beyond
    <<: *published
    scales: [paper]
    electrons: 40
    trials: 1
    options: {<<: *options, max_iterations: 64000}
  - {<<: *beyond, electrons: 50, options: {<<: *options, max_iterations: 125000}}
