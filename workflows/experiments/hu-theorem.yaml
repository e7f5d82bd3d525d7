title: The mean residuals of ERALM and S-ERALM against the theorems and corollaries (Hu et al., section 4)
position: 3
trace: residual
tables: [hu-theorem-1, hu-theorem-2, hu-corollaries]
figures: [hu-theorem-1]
headings:
  hu-theorem-1: "Theorem 1: the residual of ERALM and its bound"
  hu-theorem-2: "Theorem 2: the residual of S-ERALM and its bound"
  hu-corollaries: "Corollaries 1 and 2: the residual as the problem grows"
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
      max_iterations: {smoke: 30, quick: [30, 300], paper: [30, 300, 1500, 30000]}
  # About the shortest run whose bound is below the start's residual, and so says something.
  - {scales: [quick], size: 12, solver: eralm, trials: 2, options: {weight: 0.1, max_iterations: 4000}}
  # Theorem 2 needs m + n > 152, feasible subproblems, and n_s p ≤ 1 for every entry.
  - size: {smoke: 12, quick: 78, paper: 78}
    solver: s-eralm
    options:
      weight: 1
      interpolation: 0.5
      samples: {smoke: 70, quick: 1500, paper: 1500}
      max_iterations: {smoke: 30, quick: [30, 100], paper: [30, 100, 300]}

  # Corollary 1, with t_max ∝ K^2.25 and λ ∝ 1 / log² K.
  - &first
    label: corollary
    size: 12
    solver: eralm
    options: {weight: 0.1, max_iterations: {smoke: 30, quick: 300, paper: 300}}
  - {<<: *first, scales: [paper], size: 18, options: {weight: 0.074, max_iterations: 747}}
  - {<<: *first, scales: [paper], size: 27, options: {weight: 0.057, max_iterations: 1860}}
  # Corollary 2, with the same growth of t_max, λ ∝ 1 / (K log² K) and n_s ∝ K log⁴ 2K.
  - &second
    label: corollary
    scales: [paper]
    size: 78
    solver: s-eralm
    options: {weight: 1, interpolation: 0.5, samples: 1500, max_iterations: 300}
  - {<<: *second, size: 111, options: {weight: 0.6, interpolation: 0.5, samples: 2797, max_iterations: 664}}
  - {<<: *second, size: 156, options: {weight: 0.37, interpolation: 0.5, samples: 5018, max_iterations: 1427}}
