title: Scaling with the slides' stopping rules (June slides, Figures 9 and 10)
position: 140
guests_like: klalm
estimate: [klalm, s-klalm]
tables: [slides-scaling-laws]
figures: [slides-scaling]
headings:
  slides-scaling-laws: The exponents with the slides' rules
  slides-scaling: "Figures 9 and 10: errors and times as the problem grows"
shared:
  trials: {quick: 2}
  problem: hu-1
  options:
    max_iterations: {smoke: 200, quick: 10000, paper: 10000}
series:
  - &sites
    label: sites
    solver: klalm
    size: {smoke: [18, 24, 30], quick: [90, 180, 360], paper: [90, 180, 360, 720, 1440]}
    tolerance: {value: 1.0e-3, at_size: 90}
  - &electrons
    label: electrons
    solver: klalm
    size: {smoke: 24, quick: 144, paper: 144}
    electrons: {smoke: 3, quick: [3, 6, 12, 24, 48], paper: [3, 6, 12, 24, 48]}
    tolerance: {value: 1.0e-3}
  - {<<: *sites, scales: [paper], size: 2880, trials: 3}  # over five minutes each
  - <<: *sites
    scales: [quick, paper]
    solver: s-klalm
    size: {quick: [90, 180, 360], paper: [90, 180, 360, 720, 1440, 2880]}
    options: &sampled {sampling: fixed}
  - {<<: *electrons, scales: [quick, paper], solver: s-klalm, options: *sampled}
