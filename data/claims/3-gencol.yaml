# The empirical claims of Friesecke, Schulz and Vögler, Genetic column generation.
source: Friesecke et al.
claims:
  - &ten
    at: section 7.1
    claim: With ten electrons, every run of Algorithm 1 as printed ends at the closed-form optimum.
    published: believed exact
    data: tables/gencol-ten
    rows: &printed problem == 'gencol-ten'
    holds: unaided == trials
    show: unaided
    measure: The runs that do
  - <<: *ten
    origin: variant
    claim: >-
      The same for either reading of the density, if a run that stalls goes on from the basic
      columns of weight 0.
    rows: problem in ['gencol-ten', 'gencol-ten-pi']
    holds: optimal == trials
    show: largest_err_obj
    measure: The largest err_obj
  - <<: *ten
    claim: The pair density concentrates on the graphs of the nine maps.
    published: in Figure 2
    holds: share_on_maps > 0.999
    show: share_on_maps
    measure: The share on them, in the pictured trial
  - at: section 8
    claim: The dual is an accurate Kantorovich potential.
    published: very accurate (read as to 1e-6)
    data: runs/gencol-ten
    rows: *printed  # the other has many optimal duals
    holds: err_sce < 1e-6
    show: err_sce
    measure: The largest err_sce
  - at: Figure 3
    claim: The cost falls at an exponential rate.
    published: steadily (read as R² of at least 0.9)
    data: tables/gencol-ten
    rows: *printed
    at_least: {figure: linearity, limit: 0.9}
    measure: R² of log err_obj against the iteration
  - &counted
    at: Figure 2
    claim: The ten-electron optimum takes 6789 accepted columns.
    data: tables/gencol-ten
    rows: *printed
    near: {figure: iterations, factor: 2, lower_is_better: true}
    measure: Accepted columns
  - <<: *counted
    claim: The ten-electron optimum takes 33283 samples.
    near: {figure: samples, factor: 2, lower_is_better: true}
    measure: Samples

  - &exact
    at: section 7.2, Figure 4
    claim: Every run of Algorithm 1 as printed finds the exact optimum, for 5 to 30 electrons.
    published: all
    data: tables/gencol-table-1
    rows: &published 5 <= electrons <= 30
    each: [electrons]
    cases: 6
    holds: unaided == trials
    show: unaided
    measure: The runs that do
    if_differs: >-
      An unstated choice. At a degenerate vertex the dual is not unique, and with HiGHS's no child
      of an active column has a gain. A cold solve stalls alike. Breeding from the basic columns of
      weight 0 too always goes on to the optimum.
  - <<: *exact
    origin: variant
    claim: Going on after a stall, every run finds the exact optimum, for 5 to 30 electrons.
    holds: optimal == trials
    show: optimal
    if_differs: null
  - &table-1
    at: Table 1
    claim: The samples needed to reach the optimum.
    data: tables/gencol-table-1
    rows: *published
    each: [electrons]
    cases: 6
    near: {figure: samples, factor: 2, lower_is_better: true}
    measure: Samples, going on after a stall
  - <<: *table-1
    claim: The accepted columns needed to reach the optimum.
    near: {figure: iterations, factor: 2, lower_is_better: true}
    measure: Accepted columns, going on after a stall
  - at: Figure 5
    claim: The samples grow like a power of N (the exponent is fitted to Table 1 on the same N).
    data: tables/gencol-table-1
    rows: electrons == 5
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
    measure: The exponent
