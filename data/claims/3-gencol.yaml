# The empirical claims of Friesecke, Schulz and Vögler, Genetic column generation.
source: Friesecke et al.
claims:
  - &ten
    at: section 7.1
    claim: With ten electrons, every run of Algorithm 1 as printed ends at the closed-form optimum.
    published: believed exact
    data: tables/gencol-ten
    holds: unaided == trials
    show: unaided
  - <<: *ten
    claim: The same, if a run that stalls goes on from the basic columns of weight 0.
    holds: optimal == trials
    show: largest_err_obj
  - <<: *ten
    claim: The pair density concentrates on the graphs of the nine maps.
    published: in Figure 2
    holds: share_on_maps > 0.999
    show: share_on_maps
  - <<: *ten
    at: section 8
    claim: The marginal is kept to machine precision, and the Kantorovich potential comes with it.
    published: very accurate
    rows: problem == 'gencol-ten'  # the other has many optimal duals
    holds: marginal_error < 1e-12 and err_sce < 1e-6
    show: err_sce
  - <<: *ten
    at: Theorem 4.1
    claim: The optimal plan has at most as many configurations as there are sites.
    published: at most 100
    holds: configurations <= n_sites
    show: configurations
  - <<: *ten
    at: Figure 3
    claim: The cost falls at an exponential rate.
    published: steadily (read as R² of at least 0.9)
    holds: linearity >= 0.9
    show: linearity
  - at: Figure 2
    claim: The ten-electron optimum takes 6789 accepted columns.
    data: tables/gencol-ten
    near: {figure: iterations, factor: 2, lower_is_better: true}
  - at: Figure 2
    claim: The ten-electron optimum takes 33283 samples.
    data: tables/gencol-ten
    near: {figure: samples, factor: 2, lower_is_better: true}

  - at: section 7.2
    claim: Going on after a stall, every run finds the exact optimum for 5 to 20 electrons.
    published: all
    data: tables/gencol-table-1
    rows: electrons <= 20
    holds: optimal == trials
    show: optimal
  - at: section 7.2, Figure 4
    claim: Going on after a stall, every run finds the exact optimum for 25 and 30 electrons.
    published: all
    data: tables/gencol-table-1
    rows: 20 < electrons <= 30
    holds: optimal == trials
    show: optimal
  - at: section 7.2
    claim: Every run of Algorithm 1 as printed finds the exact optimum.
    published: all
    data: tables/gencol-table-1
    rows: electrons <= 30
    holds: unaided == trials
    show: unaided
  - at: Table 1
    claim: The samples needed to reach the optimum.
    data: tables/gencol-table-1
    rows: 5 <= electrons <= 30
    near: {figure: samples, factor: 2, lower_is_better: true}
  - at: Table 1
    claim: The accepted columns needed to reach the optimum.
    data: tables/gencol-table-1
    rows: 5 <= electrons <= 30
    near: {figure: iterations, factor: 2, lower_is_better: true}
  - at: Figure 5
    claim: The samples grow like a power of N (the exponent is fitted to Table 1 on the same N).
    data: tables/gencol-table-1
    rows: electrons == 5
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
