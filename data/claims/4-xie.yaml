# The empirical claims of Xie, Wang and Zhang, Randomized methods for computing optimal transport.
source: Xie et al.
claims:
  - id: xie-descent
    at: section 3
    claim: The objective never rises, and every iterate is feasible.
    published: by construction
    data: tables/xie-theory
    holds: largest_rise <= 1e-15 and largest_marginal_error <= 1e-9
    show: largest_marginal_error
    measure: The largest marginal error
  - &best
    id: xie-beats-rbcd
    at: section 5
    claim: ARBCD ends nearer the optimum than RBCD₀.
    published: the best of the three
    data: runs/xie-datasets
    shown_in: table-xie-gaps
    rows: &compared n_sites == 1000 or problem == 'xie-1'
    each: [problem]
    cases: 8
    less: {figure: err_obj, left: solver == 'arbcd', right: solver == 'rbcd'}
    measure: err_obj of ARBCD over RBCD₀'s
  - <<: *best
    id: xie-beats-rbcd-sdb
    claim: ARBCD ends nearer the optimum than RBCD-SDB.
    less: {figure: err_obj, left: solver == 'arbcd', right: solver == 'rbcd-sdb'}
    measure: err_obj of ARBCD over RBCD-SDB's

  # Sinkhorn draws nothing at random, so its iterations and gaps have no spread.
  - id: xie-sinkhorn-slows
    at: section 5.1, Figure 2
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
  - id: xie-sinkhorn-bias
    at: section 5.1, Figure 2
    claim: Sinkhorn ends less accurate at ε = 0.1 than at 0.01.
    published: a larger gap
    data: tables/xie-against-sinkhorn
    rows: accuracy == 0.1
    each: [problem]
    cases: 8
    holds: gap_over_next > 1
    show: gap_over_next
    measure: The gap at ε = 0.1 over that at 0.01
  - id: xie-sinkhorn-faster
    at: section 5.1, Figure 2
    claim: At ε = 0.1 and 0.01, Sinkhorn converges faster than ARBCD with a general LP subsolver.
    published: time ratio below 1
    data: tables/xie-against-sinkhorn
    rows: accuracy >= 0.01
    each: [problem, accuracy]
    cases: 16
    at_most: {figure: time_ratio_lp, limit: 1}
    measure: &race Sinkhorn's time by the plain log-sum-exp over ARBCD's with a general LP subsolver, both estimated
  - id: xie-sinkhorn-comparable
    at: section 5.1, Figure 2
    claim: At ε = 0.001, Sinkhorn is comparable to ARBCD with a general LP subsolver.
    published: time ratio near 1
    data: tables/xie-against-sinkhorn
    rows: accuracy == 0.001
    each: [problem]
    cases: 8
    near: {figure: time_ratio_lp, target: 1, factor: 3}
    measure: *race
    finding: sinkhorn-race
  - id: xie-sinkhorn-slower
    at: section 5.1, Figure 2
    claim: At ε = 0.0001, Sinkhorn is slower than ARBCD with a general LP subsolver.
    published: time ratio above 1
    data: tables/xie-against-sinkhorn
    rows: accuracy == 0.0001
    each: [problem]
    cases: 8
    at_least: {figure: time_ratio_lp, limit: 1}
    measure: *race

  - id: xie-large-gap
    at: section 5.2, Figure 3
    claim: At n = 12800, the mean relative gap of three runs is at most 0.1 after 10,000 iterations.
    published: at most 0.1
    data: tables/xie-large
    needs: &large n_sites == 12800
    holds: err_obj <= 0.1
    show: err_obj
    measure: The mean relative gap
  - id: xie-large-rate
    at: section 5.2, Figure 3
    claim: At n = 12800, the convergence is linear.
    published: a straight line (read as R² of at least 0.9)
    data: tables/xie-large
    needs: *large
    at_least: {figure: linearity, limit: 0.9}
    measure: R² of log err_obj against the iteration
  - id: xie-memory
    at: section 5.2
    claim: ARBCD saves memory over a solver of the whole linear program.
    published: Gurobi runs out of it at n = 12800
    data: runs/xie-memory
    shown_in: table-xie-memory
    each: [n_sites]
    cases: 3
    less: {figure: peak_rss_mb, left: solver == 'arbcd', right: solver == 'pot-emd'}
    measure: Its peak memory over that of the network simplex
  - id: xie-large-optimum
    at: section 5.2
    claim: The optimum at n = 12800 is 6.236e-3, up to the draw.
    published: "0.006236"
    data: tables/xie-large
    needs: *large
    holds: 0.006236 / 1.25 < optimum < 0.006236 * 1.25
    show: optimum
    digits: 4
    measure: The optimum of our draw
