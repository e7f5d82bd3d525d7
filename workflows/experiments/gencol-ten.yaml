title: GenCol on ten electrons (Friesecke et al., section 7.1)
position: 200
trace: every
keep_solutions: true
tables: [gencol-ten]
figures: [gencol-figure-1, gencol-figure-3]
headings:
  gencol-ten: The ten-electron runs against the closed form
  gencol-figure-1: "Figure 1: the density"
  gencol-figure-3: "Figure 3: the error against the iteration"
series:
  - &printed
    problem: gencol-ten
    size: {smoke: 15}
    electrons: {smoke: 3}
    solver: gencol
    # Up to its first stall a run is the paper's, so one trace tells of both rules.
    options: {degenerate_parents: true}
  - {<<: *printed, problem: gencol-ten-pi, trials: {quick: 1}}
