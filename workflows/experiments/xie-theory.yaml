title: Every iterate of ARBCD is feasible, and none costs more than the last (Xie et al., section 4)
position: 320
trace: every
tables: [xie-theory]
headings:
  xie-theory: The worst iterate
series:
  - problem: {smoke: xie-4, quick: [xie-2, xie-4], paper: [xie-1, xie-2, xie-4, xie-8]}
    size: {smoke: 20, quick: 100, paper: 200}
    solver: arbcd
    options: {max_iterations: {smoke: 50, quick: 1000}}
