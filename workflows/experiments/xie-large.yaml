title: ARBCD on a large problem (Xie et al., section 5.2)
position: 310
trace: true
tables: [xie-large]
figures: [xie-figure-3]
headings:
  xie-large: The large run, in numbers
  xie-figure-3: "Figure 3: the gap against the iteration"
series:
  - problem: xie-large
    size: {smoke: 30, quick: 400}
    solver: arbcd
    trials: {quick: 1, paper: 3}
    options: {start: product, max_iterations: {smoke: 100}}
