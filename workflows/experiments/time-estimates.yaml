title: The estimated times against whole runs without our accelerations
position: 400
estimate: [klalm, s-klalm, arbcd, log-sinkhorn]
tables: [time-estimates]
headings:
  time-estimates: Estimates beside whole runs
shared:
  trials: {quick: 1, paper: 3}  # it is in none of the papers
  options:
    max_iterations: {smoke: 200}
series:
  - problem: hu-1
    size: {smoke: 18, quick: 90, paper: [90, 180]}
    tolerance: {value: 1.0e-3, at_size: 90}
    solver: [klalm, s-klalm]
    options: {live_entries: [true, false]}
  - problem: xie-1
    size: {smoke: 20}
    solver: arbcd
    options:
      block_size: {quick: 40, paper: 40}
      max_iterations: {smoke: 20, quick: 300, paper: 2000}
      subsolver: [network, lp]
  - problem: xie-1
    size: {smoke: 20}
    solver: log-sinkhorn
    options: {accuracy: 1.0e-2, sweep: [kernel, plain]}
