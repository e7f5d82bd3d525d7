title: The three multigrid methods (June slides, Figure 4; August slides, Figure 1)
position: 130
guests_like: s-klalm-cmg
tables: [slides-multigrids]
figures: [slides-multigrids]
headings:
  slides-multigrids: "Figure 4: the multigrids, level by level"
shared:
  trials: {quick: 1}
  solver: [palm-cmg, s-eralm-cmg, s-klalm-cmg]
  tolerance: {value: 1.0e-3}
  options:
    step_exponent: 1
    sampling: fixed
    live_entries: false
    max_iterations: {smoke: 200, quick: 10000, paper: 10000}
series:
  - problem: {smoke: hu-1, quick: [hu-1, hu-2], paper: [hu-1, hu-2]}
    size: {smoke: 18}
    levels: {smoke: 1, quick: 1, paper: 3}
  # Each of these takes a minute at its first refinement already.
  - &seven
    scales: [paper]
    problem: [hu-3, hu-4]
    levels: 3
    solver: [palm-cmg, s-klalm-cmg]
  - {<<: *seven, solver: s-eralm-cmg, trials: 3}  # a trial takes over five minutes
