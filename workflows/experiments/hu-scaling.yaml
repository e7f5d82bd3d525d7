title: Scaling in K and in the number of electrons (Hu et al., section 5.7)
position: 90
guests_like: klalm
estimate: [klalm, s-klalm]
tables: [hu-scaling-laws]
figures: [hu-figure-11]
headings:
  hu-scaling-laws: The fitted exponents
  hu-figure-11: "Figure 11: errors and times as the problem grows"
shared:
  trials: {quick: 2}
  problem: hu-1
  solver: [klalm, s-klalm]
series:
  - label: sites
    size: {smoke: [18, 24, 30], quick: [90, 180, 360], paper: [90, 180, 360, 720]}
    tolerance: {value: 1.0e-3}
    options: {weight: 0.05, max_iterations: {smoke: 200}}
  - label: electrons
    size: {smoke: 24, quick: 144, paper: 144}
    electrons: {smoke: [3, 4, 6], quick: [3, 6, 12], paper: [3, 6, 12, 24, 48]}
    tolerance: {value: 5.0e-3}
    options:
      weight: 4.0243  # 20 / log 144
      max_iterations: {smoke: 200}
