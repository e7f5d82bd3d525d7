title: PALM, KLALM and S-KLALM on the 1D systems (Hu et al., section 5.4.4)
position: 60
guests_like: klalm
estimate: [klalm, s-klalm]
figures: [hu-figure-7, hu-figure-8]
headings:
  hu-figure-7: "Figure 7: three electrons"
  hu-figure-8: "Figure 8: seven electrons"
shared:
  solver: [klalm, s-klalm, palm]
  options:
    max_iterations: {smoke: 200}
series:
  - problem: {smoke: hu-1, quick: [hu-1, hu-2], paper: [hu-1, hu-2]}
    size: {smoke: 18, quick: [90, 180], paper: [90, 180, 360, 720]}
    tolerance: {value: 1.0e-3, at_size: 90}
  - problem: {smoke: hu-3, quick: [hu-3, hu-4], paper: [hu-3, hu-4]}
    size: {smoke: 21, quick: [70, 140], paper: [140, 280, 560, 1120]}
    tolerance: {value: 1.0e-3, at_size: 140}
