title: The memory of ARBCD (Xie et al., section 5.2)
position: 315
tables: [xie-memory]
headings:
  xie-memory: Beside the network simplex on the whole problem
shared:
  problem: xie-large
  size: {smoke: 30, quick: 1600, paper: [1600, 3200, 6400]}
  trials: {paper: 3}
series:
  - solver: arbcd
    options: {start: product, max_iterations: 100}
  - solver: pot-emd
