title: S-KLALM with different sampling iterations (Hu et al., section 5.4.2)
position: 20
estimate: [s-klalm]
figures: [hu-figure-2]
headings:
  hu-figure-2: "Figure 2: when to sample"
series:
  - &by_default
    problem: hu-1
    size: {smoke: 18, quick: [90, 180, 360], paper: [90, 180, 360, 720]}
    solver: s-klalm
    tolerance: {value: 1.0e-3, at_size: 90}
    options:
      sampling_iteration: {smoke: [0, 5], quick: [0, 5, 10], paper: [0, 5, 10]}
      max_iterations: {smoke: 200}
  # By default t̂ = 0 has a start of its own. The claims compare runs from one start.
  - <<: *by_default
    options: {start: raw, max_iterations: {smoke: 200}}
  # At K = 720, three trials cannot tell t̂ = 5 from 0.
  - &largest {<<: *by_default, scales: [quick], size: 720, trials: 10, options: {sampling_iteration: 5}}
  - {<<: *largest, options: {start: raw}}
  - {<<: *largest, trials: 3, options: {sampling_iteration: 10}}
