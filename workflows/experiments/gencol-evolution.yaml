title: How GenCol's plan and potential evolve (Friesecke et al., Figures 2 and 4)
position: 210
keep_solutions: true
figures: [gencol-figure-2, gencol-figure-4]
headings:
  gencol-figure-2: "Figure 2: ten electrons, iteration by iteration"
  gencol-figure-4: "Figure 4: equal masses, iteration by iteration"
# One run, stopped at different points: its seed does not depend on the cap.
shared: {solver: gencol, trials: 1, options: {degenerate_parents: true}}
series:
  - problem: gencol-ten
    size: {smoke: 15}
    electrons: {smoke: 3}
    options:
      max_iterations:
        smoke: [5, 1000000]
        quick: &stops [10, 300, 1500, 3000, 1000000]
        paper: *stops
  - problem: gencol-uniform
    electrons: {smoke: 5, quick: 15, paper: 25}
    options:
      random_columns: electrons
      max_iterations:
        smoke: [5, 1000000]
        quick: [250, 1500, 2000, 1000000]
        paper: [1000, 8000, 9000, 1000000]
