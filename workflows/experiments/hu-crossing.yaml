title: When KLALM overtakes S-KLALM (Hu et al., section 5.4.3)
position: 50
trace: true
tables: [hu-t-inter]
figures: [hu-figure-5, hu-figure-6]
shared:
  problem: hu-1
  size: {smoke: [18, 24, 30], quick: [90, 180, 360], paper: [90, 180, 360, 720]}
  tolerance: {value: 1.0e-3, at_size: 90}
  options:
    max_iterations: {smoke: 200}
series:
  - &sampled
    solver: s-klalm
    options: {live_entries: [true, false]}
  - solver: klalm
  # At the paper's cost KLALM is followed only well past the crossing: the tuned run has the rest.
  - &dense
    solver: klalm
    options: {live_entries: false, max_iterations: {smoke: 200, quick: 400, paper: 400}}
  # Up to ten minutes a run. The curves cross within thirty iterations.
  - &large {scales: [paper], size: [1440, 2880], trials: 3, solver: klalm}
  - {<<: [*sampled, *large]}
  - {<<: *large, options: {live_entries: false, max_iterations: 100}}
