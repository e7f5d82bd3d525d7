# The empirical claims of Xie, Wang and Zhang, Randomized methods for computing optimal transport.
source: Xie et al.
claims:
  - at: section 3
    claim: The objective never rises, and every iterate is feasible.
    published: by construction
    data: tables/xie-theory
    holds: largest_rise <= 1e-15 and largest_marginal_error <= 1e-9
    show: largest_marginal_error
    measure: The largest marginal error
  - &best
    at: section 5
    claim: ARBCD ends nearer the optimum than RBCD₀.
    published: the best of the three
    data: runs/xie-datasets
    rows: &compared n_sites == 1000 or problem == 'xie-1'
    each: [problem]
    cases: 8
    less: {figure: err_obj, left: solver == 'arbcd', right: solver == 'rbcd'}
    measure: err_obj of ARBCD over RBCD₀'s
  - <<: *best
    claim: ARBCD ends nearer the optimum than RBCD-SDB.
    less: {figure: err_obj, left: solver == 'arbcd', right: solver == 'rbcd-sdb'}
    measure: err_obj of ARBCD over RBCD-SDB's

  # Sinkhorn draws nothing at random, so its iterations and gaps have no spread.
  - at: Figure 2
    claim: The smaller ε is, the more iterations Sinkhorn needs.
    published: slower
    data: tables/xie-against-sinkhorn
    rows: accuracy > 0.0001
    each: [problem, accuracy]
    cases: 24
    unless: next_capped and iterations_over_next >= 1  # the next run needed more than it got
    holds: iterations_over_next < 1
    show: iterations_over_next
    measure: Its iterations over those at a tenth of ε
  - at: Figure 2
    claim: Sinkhorn ends less accurate at ε = 0.1 than at 0.01.
    published: a larger gap
    data: tables/xie-against-sinkhorn
    rows: accuracy == 0.1
    each: [problem]
    cases: 8
    unless: next_cut_short
    holds: gap_over_next > 1
    show: gap_over_next
    measure: The gap at ε = 0.1 over that at 0.01
  - at: Figure 2
    claim: At ε = 0.1 and 0.01, Sinkhorn converges faster than ARBCD with a general LP subsolver.
    published: time ratio below 1
    data: tables/xie-against-sinkhorn
    rows: accuracy >= 0.01
    each: [problem, accuracy]
    cases: 16
    unless: cut_short
    at_most: {figure: time_ratio_lp, limit: 1}
    measure: &race Sinkhorn's time over ARBCD's, estimated with a general LP subsolver
    if_differs: >-
      It depends on the authors' software. With POT's Sinkhorn and HiGHS the two are about level at
      ε = 0.01, so ARBCD wins on the datasets where Sinkhorn needs the most sweeps.
  - at: Figure 2
    claim: >-
      At ε = 0.001, Sinkhorn is comparable to ARBCD with a general LP subsolver. Only dataset 1 gets
      the paper's cap, and a run that ours cuts short is not judged.
    published: time ratio near 1
    data: tables/xie-against-sinkhorn
    rows: accuracy == 0.001
    each: [problem]
    cases: 8
    unless: cut_short
    near: {figure: time_ratio_lp, target: 1, factor: 3}
    measure: *race
    if_differs: >-
      It depends on the authors' software. The ratio rises as ε falls, as in the paper, but with POT's
      Sinkhorn and HiGHS the two are level at ε = 0.01.
  - at: Figure 2
    claim: >-
      At ε = 0.0001, Sinkhorn is slower than ARBCD with a general LP subsolver. Only dataset 1 gets
      the paper's cap, and a run that ours cuts short is not judged.
    published: time ratio above 1
    data: tables/xie-against-sinkhorn
    rows: accuracy == 0.0001
    each: [problem]
    cases: 8
    unless: cut_short
    at_least: {figure: time_ratio_lp, limit: 1}
    measure: *race

  - at: Figure 3
    claim: At n = 12800, the relative gap is at most 0.1 after 10,000 iterations.
    published: at most 0.1
    data: tables/xie-large
    needs: &large n_sites == 12800
    at_most: {figure: err_obj, limit: 0.1}
    measure: The relative gap
  - at: Figure 3
    claim: At n = 12800, the convergence is linear.
    published: a straight line (read as R² of at least 0.9)
    data: tables/xie-large
    needs: *large
    at_least: {figure: linearity, limit: 0.9}
    measure: R² of log err_obj against the iteration
  - at: section 5.2
    claim: At n = 12800, ARBCD fits in a desktop's memory.
    published: within 64 GB
    data: tables/xie-large
    needs: *large
    holds: peak_rss_mb < 65536
    show: peak_rss_mb
    measure: Megabytes
  - at: section 5.2
    claim: The optimum at n = 12800 is 6.236e-3, up to the draw.
    published: "0.006236"
    data: tables/xie-large
    needs: *large
    holds: 0.006236 / 1.25 < optimum < 0.006236 * 1.25
    show: optimum
    measure: The optimum of our draw
