title: ERALM's mean residual against Theorem 1 (Hu et al., section 4)
position: 3
trace: residual
tables: [hu-theorem-1]
figures: [hu-theorem-1]
series:
  - problem: hu-1
    size: 12
    solver: eralm
    options:
      start: feasible
      theorem_step: true
      weight: 0.1
      max_sweeps: 1000000
      sweep_tol: 1.0e-10
      tol: 0
      max_iterations: {smoke: 30, quick: [30, 300, 1500], paper: [30, 300, 1500, 30000]}
