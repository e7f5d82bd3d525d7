title: Where the text of Hu et al. leaves a choice, or disagrees with its results
position: 95
tables: [hu-choices]
headings:
  hu-choices: One choice at a time
shared:
  problem: hu-1
  size: {smoke: 18, quick: 180, paper: 720}
  tolerance: {value: 1.0e-3, at_size: 90}
  solver: klalm
  trials: {quick: 1}
  options:
    max_iterations: {smoke: 200}
series:
  - label: the defaults
    solver: [klalm, s-klalm]
  - label: normalised start
    options: {start: normalised}
  - label: normalised start, first μ = 1
    scales: [quick, paper]
    options: {start: normalised, first_weight: 1}
  - label: raw gauge
    scales: [quick, paper]
    trials: {quick: 1, paper: 3}  # it is in none of the papers, and a trial takes five minutes
    options: {gauge: raw, max_iterations: {paper: 100000}}
  - label: the August slides' penalty
    options: {penalty_form: slides, max_iterations: 500}
  - {label: raw start, scales: [quick, paper], solver: s-klalm, options: {start: raw}}
  - label: sampling in iteration 5
    solver: s-klalm
    options: {sampling_iteration: 5}
  - label: sampling in iteration 5, normalised start
    solver: s-klalm
    options: {sampling_iteration: 5, start: normalised}
  - {label: dividing once, solver: s-klalm, options: {divide: once}}
  - {label: plain arithmetic, solver: s-klalm, options: {arithmetic: plain}}
  - {label: samples of fixed size, solver: s-klalm, options: {sampling: fixed}}
