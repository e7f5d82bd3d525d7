title: S-ERALM against S-KLALM as K grows (Hu et al., section 5.4.3)
position: 40
guests_like: s-klalm
estimate: [s-klalm]
figures: [hu-figure-4]
headings:
  hu-figure-4: "Figure 4: the two sampled methods"
shared:
  problem: hu-1
  trials: {quick: 2}
  size: {smoke: 18, quick: [45, 90], paper: [90, 180, 360, 720]}
  tolerance: {value: 1.0e-3, at_size: 90}
  options:
    max_iterations: {smoke: 200}
series:
  - solver: [s-eralm, s-klalm]
