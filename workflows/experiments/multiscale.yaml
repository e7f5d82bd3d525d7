title: The optimum in two and three dimensions, by multiscale
position: 85
guests_like: multiscale
tables: [brackets, multiscale]
figures: [multiscale]
headings:
  brackets: The stored brackets
  multiscale: multiscale beside the other solvers
shared: {trials: {quick: 1, paper: 3}}  # it is in none of the papers
series:
  - problem: {smoke: hu-1, quick: [hu-1, hu-5-wide], paper: [hu-1, hu-2, hu-3, hu-4, hu-5-wide, hu-6, hu-7, hu-8]}
    size: {smoke: 18}
    solver: multiscale
  - problem: {smoke: hu-1, quick: [hu-1, hu-5-wide], paper: [hu-1, hu-2, hu-3, hu-4, hu-5-wide, hu-6, hu-7, hu-8]}
    size: {smoke: 18}
    solver: {smoke: gencol, quick: gencol, paper: [gencol, klalm]}
    options: {max_iterations: {quick: 1500}}
  - problem: {smoke: hu-1, quick: [hu-1, hu-5-wide]}
    scales: [smoke, quick]
    size: {smoke: 18}
    solver: klalm
    options: {max_iterations: {smoke: 200, quick: 1000}}
  - problem: {smoke: hu-1, quick: hu-1, paper: [hu-1, hu-2, hu-5-wide]}
    size: {smoke: 18}
    solver: mm-sinkhorn
    trials: 1
