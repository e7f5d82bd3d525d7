title: KLALM and S-KLALM on all four 1D systems (June slides, Figure 1)
position: 110
guests_like: klalm
estimate: [klalm, s-klalm]
tables: [slides-spread]
figures: [slides-local-methods]
headings:
  slides-spread: The standard errors
  slides-local-methods: "Figure 1: KLALM and S-KLALM"
shared:
  options:
    max_iterations: {smoke: 200}
series:
  - &three
    problem: {smoke: hu-1, quick: [hu-1, hu-2], paper: [hu-1, hu-2]}
    size: {smoke: 18, quick: [90, 180, 360], paper: [90, 180, 360, 720]}
    tolerance: {value: 1.0e-3, at_size: 90}
    solver: klalm
  - &seven
    scales: [quick, paper]
    problem: [hu-3, hu-4]
    size: {quick: [70, 140], paper: [140, 280, 560, 1120]}
    tolerance: {value: 1.0e-3, at_size: 140}
    solver: klalm
  - {<<: *three, solver: s-klalm, options: {sampling: fixed}}
  - {<<: *seven, solver: s-klalm, options: {sampling: fixed}}
