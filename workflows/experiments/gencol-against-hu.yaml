title: GenCol and the methods of Hu et al. on each other's problems
position: 230
guests_like: gencol
tables: [gencol-against-hu]
figures: [gencol-against-hu]
headings:
  gencol-against-hu: Error against time
shared: {trials: {quick: 1, paper: 3}}  # it is in none of the papers
series:
  - &problems
    problem:
      smoke: [hu-1, gencol-uniform]
      quick: [hu-1, hu-2, gencol-ten, gencol-uniform]
      paper: [hu-1, hu-2, hu-3, hu-4, hu-5-wide, gencol-ten, gencol-ten-pi, gencol-uniform]
    size: {smoke: 18}
    electrons: {smoke: 3}
    solver: gencol
  - <<: *problems
    solver:
      smoke: klalm
      quick: [klalm, s-klalm, eralm]
      paper: [klalm, s-klalm, eralm, palm]
    # On the softened problems S-KLALM can oscillate without end.
    options: {max_iterations: {smoke: 200, quick: 3000, paper: 100000}}
  - &sampled
    scales: [paper]
    problem: [hu-1, hu-2, hu-3, hu-4, gencol-ten, gencol-ten-pi, gencol-uniform]
    solver: s-eralm
    options: {max_iterations: 100000}
  # In 2D it had not met its tolerance after a quarter of an hour.
  - {<<: *sampled, problem: hu-5-wide, options: {max_iterations: 10000}}
