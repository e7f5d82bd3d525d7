title: ARBCD against Sinkhorn on eight datasets (Xie et al., section 5.1)
position: 300
guests_like: arbcd
trace: true
estimate: [arbcd, log-sinkhorn]
tables: [xie-gaps, xie-against-sinkhorn]
figures: [xie-figure-1, xie-figure-2]
headings:
  xie-gaps: Where each method ends
  xie-against-sinkhorn: The time to the same gap
  xie-figure-1: "Figure 1: dataset 8"
  xie-figure-2: "Figure 2: the gap against time"
# The quick scale has all eight at n = 200, the published size of the first. ARBCD is at or near
# the optimum there after 3000 iterations.
shared:
  trials: {paper: 5}
series:
  - &small
    problem: {smoke: xie-1, quick: [xie-1, xie-2, xie-3, xie-4, xie-5, xie-6, xie-7, xie-8], paper: xie-1}
    size: {smoke: 20, quick: 200, paper: 200}
    solver: arbcd
    options: {block_size: {quick: 40, paper: 40}, max_iterations: {smoke: 100, quick: 3000}}
  - &large
    scales: [paper]
    problem: [xie-2, xie-3, xie-4, xie-5, xie-6, xie-7, xie-8]
    solver: arbcd
  - <<: *small
    problem: xie-1
    solver: [rbcd, rbcd-sdb]
  - {<<: *large, solver: [rbcd, rbcd-sdb]}

  # Neither the network simplex nor Sinkhorn draws anything at random.
  - {<<: *small, solver: pot-emd, trials: 1, options: {}}
  - {<<: *large, solver: pot-emd, trials: 1}
  - <<: *small
    solver: log-sinkhorn
    trials: 1
    options: &sinkhorn
      accuracy: [1.0e-4, 1.0e-3, 1.0e-2, 1.0e-1]
      tol: 1.0e-7
      max_iterations: {smoke: 20, quick: 100000, paper: 300000}  # the last is the paper's cap
  - {<<: *large, solver: log-sinkhorn, trials: 1, options: {<<: *sinkhorn, max_iterations: 100000}}

  # POT's has the same iterates, so its runs need only be long enough to time its sweep.
  - <<: *small
    solver: pot-sinkhorn
    trials: 1
    options: {<<: *sinkhorn, max_iterations: {smoke: 20, quick: 30, paper: 300}}
  - {<<: *large, solver: pot-sinkhorn, trials: 1, options: {<<: *sinkhorn, max_iterations: 30}}
