title: The mean residuals of ERALM and S-ERALM against Theorems 1 and 2 (Hu et al., section 4)
position: 3
trace: residual
tables: [hu-theorem-1, hu-theorem-2]
figures: [hu-theorem-1]
headings:
  hu-theorem-1: "Theorem 1: the residual of ERALM and its bound"
  hu-theorem-2: "Theorem 2: the residual of S-ERALM and its bound"
shared:
  problem: hu-1
  options:
    start: feasible
    theorem_step: true
    max_sweeps: 1000000
    sweep_tol: 1.0e-10
    tol: 0
series:
  - size: 12
    solver: eralm
    options:
      weight: 0.1
      max_iterations: {smoke: 30, quick: [30, 300, 1500], paper: [30, 300, 1500, 30000]}
  # Theorem 2 needs m + n > 152, feasible subproblems, and n_s p ≤ 1 for every entry.
  - size: {smoke: 12, quick: 78, paper: 78}
    solver: s-eralm
    options:
      weight: 1
      interpolation: 0.5
      samples: {smoke: 70, quick: 1500, paper: 1500}
      max_iterations: {smoke: 30, quick: [30, 100], paper: [30, 100, 300]}
