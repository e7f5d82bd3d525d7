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
    options: {random_columns: electrons, degenerate_parents: true}
  # Beyond the paper, at up to an hour a run.
  - {<<: *published, scales: [paper], electrons: [40, 50], trials: 1}
