title: KLALM and S-KLALM against their multigrid form (June slides, Figures 2 and 3)
position: 120
guests_like: klalm
estimate: [klalm, s-klalm, s-klalm-cmg]
figures: [slides-prolongation, slides-refinement]
headings:
  slides-prolongation: "Figure 2: a finer mesh's start"
  slides-refinement: "Figure 3: with and without the multigrid"
shared:
  problem: hu-1
  size: {smoke: 18, quick: [90, 180, 360, 720], paper: [90, 180, 360, 720]}
  tolerance: {value: 1.0e-3, at_size: 90}
  options:
    max_iterations: {smoke: 200}
series:
  - solver: klalm
  - solver: s-klalm
    trials: {quick: 5}
    options: {sampling: fixed}
  - solver: s-klalm-cmg
    trials: {quick: 5}
    size: {smoke: 18, quick: 90, paper: 90}
    levels: {smoke: 1, quick: 3, paper: 3}
    options: {sampling: fixed}
