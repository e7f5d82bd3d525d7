# The empirical claims of Xie, Wang and Zhang, Randomized methods for computing optimal transport.
source: Xie et al.
claims:
  - at: section 3
    claim: The objective never rises, and every iterate is feasible.
    published: by construction
    data: tables/xie-theory
    holds: largest_rise <= 1e-15 and largest_marginal_error <= 1e-9
    show: largest_marginal_error
  - at: section 5
    claim: ARBCD ends nearer the optimum than RBCD₀.
    published: the best of the three
    data: runs/xie-datasets
    each: [problem]
    less: {figure: err_obj, left: solver == 'arbcd', right: solver == 'rbcd'}
  - at: section 5
    claim: ARBCD ends nearer the optimum than RBCD-SDB.
    published: the best of the three
    data: runs/xie-datasets
    needs: n_sites == 1000
    each: [problem]
    less: {figure: err_obj, left: solver == 'arbcd', right: solver == 'rbcd-sdb'}
  - at: Figure 2
    claim: The smaller ε is, the more iterations Sinkhorn needs.
    published: slower
    # Sinkhorn draws nothing at random, so there is no spread. Two capped runs are a tie.
    data: tables/xie-against-sinkhorn
    rows: accuracy > 0.0001
    holds: iterations_over_next < 1 or (iterations_over_next == 1 and status == 'iteration_limit')
    show: iterations_over_next
  - &sinkhorn
    at: Figure 2
    claim: Sinkhorn ends less accurate at ε = 0.1 than at 0.01.
    published: a larger gap
    data: tables/xie-against-sinkhorn
    rows: accuracy == 0.1
    holds: gap_over_next > 1
    show: gap_over_next
  - <<: *sinkhorn
    claim: At ε = 0.1 and 0.01, Sinkhorn converges faster than ARBCD.
    published: time ratio below 1
    rows: accuracy >= 0.01
    holds: time_ratio < 1
    show: time_ratio
  - <<: *sinkhorn
    claim: At ε = 0.001, Sinkhorn is comparable to ARBCD.
    published: time ratio near 1 (read as within 3)
    rows: accuracy == 0.001
    holds: 1 / 3 <= time_ratio <= 3
    show: time_ratio
  - <<: *sinkhorn
    claim: At ε = 0.0001, Sinkhorn is slower than ARBCD.
    published: time ratio above 1
    rows: accuracy == 0.0001
    holds: time_ratio > 1
    show: time_ratio

  - &large
    at: Figure 3
    claim: At n = 12800, the relative gap is at most 0.1 after 10,000 iterations.
    published: at most 0.1
    data: tables/xie-large
    needs: n_sites == 12800
    holds: err_obj <= 0.1
    show: err_obj
  - <<: *large
    claim: At n = 12800, the convergence is linear.
    published: a straight line (read as R² of at least 0.9)
    holds: linearity >= 0.9
    show: linearity
  - <<: *large
    at: section 5.2
    claim: At n = 12800, ARBCD fits in a desktop's memory.
    published: within 64 GB
    holds: peak_rss_mb < 65536
    show: peak_rss_mb
  - <<: *large
    at: section 5.2
    claim: The optimum at n = 12800 is 6.236e-3, up to the draw.
    published: "0.006236"
    holds: 0.006236 / 1.25 < optimum < 0.006236 * 1.25
    show: optimum
