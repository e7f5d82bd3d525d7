title: The four methods as σ grows (Hu et al., section 5.4.3)
position: 30
estimate: [klalm, s-klalm]
figures: [hu-figure-3]
headings:
  hu-figure-3: "Figure 3: errors and times as σ grows"
shared:
  problem: hu-1
  size: {smoke: 18, quick: 90, paper: 90}
  tolerance: {value: 5.0e-3, over_root_of: weight_scale}
  options:
    weight_scale: {smoke: [1, 4], quick: [1, 4, 16, 64, 256], paper: [1, 4, 16, 64, 256]}
    max_iterations: {smoke: 200}
series:
  - solver: eralm
  # Its iterations grow like σ^(2/3), to minutes a run.
  - solver: s-eralm
    options:
      weight_scale: {smoke: 1, quick: [1, 16], paper: [1, 4, 16, 64, 256]}
  - solver: [klalm, s-klalm]
  - solver: s-klalm
    options: {divide: once}
