title: When KLALM overtakes S-KLALM (Hu et al., section 5.4.3)
position: 50
trace: true
estimate: [klalm, s-klalm]
tables: [hu-t-inter]
figures: [hu-figure-5, hu-figure-6]
headings:
  hu-t-inter: The crossing times
  hu-figure-5: "Figure 5: the error against time"
  hu-figure-6: "Figure 6: the crossing time against K"
shared:
  problem: hu-1
  size: {smoke: [18, 24, 30], quick: [90, 180, 360], paper: [90, 180, 360, 720, 1440]}
  tolerance: {value: 1.0e-3, at_size: 90}
  options:
    max_iterations: {smoke: 200}
series:
  - solver: [klalm, s-klalm]
  # KLALM takes over five minutes a trial, and a crossing needs both.
  - {scales: [paper], size: 2880, trials: 3, solver: s-klalm}
  # Two trials stop by 60,000 iterations. In the third, Δ is still five times tol after 300,000.
  - {scales: [paper], size: 2880, trials: 3, solver: klalm, options: {max_iterations: 150000}}
