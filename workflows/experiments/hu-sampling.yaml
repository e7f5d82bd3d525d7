title: S-ERALM with different sampling probabilities (Hu et al., section 5.4.1)
position: 10
tables: [hu-table-3]
headings:
  hu-table-3: "Table 3: how to sample"
shared:
  problem: hu-1
  size: {smoke: 18, quick: 90, paper: 90}
  tolerance: {value: 5.0e-3}
  options:
    max_iterations: {smoke: 200}
series:
  - solver: s-eralm
    options: {probabilities: random}
  - solver: s-eralm
    options:
      interpolation:
        smoke: 0.99
        quick: [0.5, 0.7, 0.9, 0.99]
        paper: [0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999]
  - {scales: [quick], solver: s-eralm, trials: 10, options: {interpolation: 0.999}}  # the cheapest
  - solver: eralm
  # The sample that section 4 calls enough for feasible subproblems: ⌊(m + n)^1.5⌋.
  - label: larger sample
    solver: s-eralm
    options: {samples: {smoke: 216, quick: 2414, paper: 2414}}
