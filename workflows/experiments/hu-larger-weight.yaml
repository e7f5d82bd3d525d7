title: S-ERALM with a larger λ (a reading of Hu et al., Table 3 and Figure 4)
position: 45
tables: [hu-larger-weight]
headings:
  hu-larger-weight: The errors with each weight
shared:
  problem: hu-1
  solver: s-eralm
  options:
    weight_scale: [1, 6]
    max_iterations: {smoke: 200}
series:
  - label: Table 3
    size: {smoke: 18, quick: 90, paper: 90}
    tolerance: {value: 5.0e-3}
    options:
      interpolation: {smoke: 0.99, quick: [0.99, 0.999], paper: [0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999]}
  - &other
    scales: [paper]
    label: Table 3
    size: 90
    tolerance: {value: 5.0e-3}
    options: {probabilities: random}
  # Without (5.5), which feeds the duals' growth back into λ.
  - <<: *other
    scales: [quick, paper]
    options: {weight: 0.25, weight_scale: 1, interpolation: [0.99, 0.999]}
  - &sizes
    scales: [smoke, paper]
    label: Figure 4
    size: {smoke: 18, paper: [90, 180]}
    tolerance: {value: 1.0e-3, at_size: 90}
  - {<<: *sizes, scales: [paper], size: [360, 720], trials: 3}
  - <<: *sizes
    solver: s-klalm
    size: {smoke: 18, paper: [90, 180, 360, 720]}
    options: {weight_scale: 1}
