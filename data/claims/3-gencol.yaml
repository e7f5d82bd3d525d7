# The empirical claims of Friesecke, Schulz and Vögler, Genetic column generation.
source: Friesecke et al.
claims:
  - &ten
    id: gencol-ten-optimal
    at: section 7.1
    claim: With ten electrons, every run of Algorithm 1 as printed ends at the closed-form optimum.
    published: believed exact
    data: tables/gencol-ten
    rows: &printed problem == 'gencol-ten'
    holds: unaided == trials
    show: unaided
    measure: The runs that do
  - <<: *ten
    id: gencol-ten-optimal-going-on
    origin: variant
    claim: >-
      With ten electrons, every run ends at the optimum for either reading of the density, if one
      that stalls goes on from the basic columns of weight 0.
    rows: problem in ['gencol-ten', 'gencol-ten-pi']
    holds: optimal == trials
    show: largest_err_obj
    measure: The largest err_obj
  - <<: *ten
    id: gencol-ten-maps
    claim: The pair density concentrates on the graphs of the nine maps.
    published: in Figure 2
    holds: share_on_maps > 0.999
    show: share_on_maps
    measure: The share on them, in the pictured trial
  - id: gencol-ten-dual
    at: section 8
    claim: The dual is an accurate Kantorovich potential.
    published: very accurate (read as to 1e-6)
    data: runs/gencol-ten
    shown_in: table-gencol-ten
    rows: *printed  # the other has many optimal duals
    holds: err_sce < 1e-6
    show: err_sce
    measure: The largest err_sce
  - id: gencol-ten-rate
    at: section 7.1, Figure 3
    claim: The cost falls at an exponential rate.
    published: steadily (read as R² of at least 0.9)
    data: tables/gencol-ten
    rows: *printed
    at_least: {figure: linearity, limit: 0.9}
    measure: R² of log err_obj against the iteration
  - &counted
    id: gencol-ten-columns
    at: section 7.1, Figure 2
    claim: The ten-electron optimum takes 6789 accepted columns.
    data: tables/gencol-ten
    rows: *printed
    near: {figure: iterations, factor: 2, lower_is_better: true}
    measure: Accepted columns
  - <<: *counted
    id: gencol-ten-samples
    claim: The ten-electron optimum takes 33283 samples.
    near: {figure: samples, factor: 2, lower_is_better: true}
    measure: Samples

  - &exact
    id: gencol-always-optimal
    at: section 7.2, Figure 4
    claim: Every run of Algorithm 1 as printed finds the exact optimum, for 5 to 30 electrons.
    published: all
    data: tables/gencol-table-1
    rows: &published 5 <= electrons <= 30
    each: [electrons]
    cases: 6
    every_case: true
    holds: unaided == trials
    show: unaided
    measure: The runs that do
    finding: stalls
  - <<: *exact
    every_case: false
    id: gencol-always-optimal-going-on
    origin: variant
    claim: Going on after a stall, every run finds the exact optimum, for 5 to 30 electrons.
    holds: optimal == trials
    show: optimal
  - &table-1
    id: gencol-samples
    at: section 7.2, Table 1
    claim: The samples needed to reach the optimum.
    data: tables/gencol-table-1
    rows: *published
    each: [electrons]
    cases: 6
    every_case: true
    unless: unaided < trials  # a run that stalls has no count
    near: &samples {figure: samples, factor: 2, lower_is_better: true}
    measure: Samples, where no run stalls
  - <<: *table-1
    id: gencol-columns
    claim: The accepted columns needed to reach the optimum.
    near: &columns {figure: iterations, factor: 2, lower_is_better: true}
    measure: Accepted columns, where no run stalls
  - &going-on
    id: gencol-samples-going-on
    at: section 7.2, Table 1
    origin: variant
    claim: The samples needed to reach the optimum, going on after a stall.
    data: tables/gencol-table-1
    rows: *published
    each: [electrons]
    cases: 6
    near: *samples
    measure: Samples
  - <<: *going-on
    id: gencol-columns-going-on
    claim: The accepted columns needed to reach the optimum, going on after a stall.
    near: *columns
    measure: Accepted columns
  - id: gencol-polynomial
    at: section 7.2, Figure 5
    claim: The samples grow only polynomially with N.
    published: a straight line on logarithmic axes (read as R² of 0.99, and nearer than an exponential)
    data: tables/gencol-table-1
    rows: electrons == 30
    holds: as_a_power <= 0.01 and as_a_power < as_an_exponential
    show: as_a_power
    measure: 1 − R² of log samples against log N, going on after a stall
