title: GenCol and the methods of Hu et al. on each other's problems
position: 230
tables: [gencol-against-hu]
figures: [gencol-against-hu]
shared:
  solver: {smoke: [gencol, klalm], quick: [gencol, klalm, s-klalm, eralm], paper: [gencol, klalm, s-klalm, eralm, s-eralm, palm]}
  # On the softened problems S-KLALM can oscillate without end.
  options: {max_iterations: {smoke: 200, quick: 10000, paper: 100000}}
series:
  - problem: {smoke: hu-1, quick: [hu-1, hu-2, hu-3], paper: [hu-1, hu-2, hu-3, hu-4, hu-5-wide]}
    size: {smoke: 18}
  - problem:
      smoke: gencol-uniform
      quick: [gencol-ten, gencol-uniform]
      paper: [gencol-ten, gencol-ten-pi, gencol-uniform]
    electrons: {smoke: 3}
