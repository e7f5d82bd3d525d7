title: The POT baselines beside the solvers of Hu et al.
position: 100
guests_like: klalm
tables: [pot-baselines]
figures: [pot-baselines]
headings:
  pot-baselines: Errors against time
shared:
  trials: {quick: 1, paper: 3}  # it is in none of the papers
  problem: {smoke: hu-1, quick: hu-1, paper: [hu-1, hu-2]}
  size: {smoke: 18, quick: 90, paper: [90, 180]}
series:
  - solver: [eralm, s-eralm, klalm, s-klalm, pot-sinkhorn, bcg]
    tolerance: {value: 1.0e-3, at_size: 90}
    options:
      max_iterations: {smoke: 200}
  - solver: exact
