# The empirical claims of Hu, Li, Liu and Meng, arXiv:2306.16763v2. docs/scorecard.md has the tests.
source: Hu et al.
claims:
  - id: hu-entries
    at: section 3.5, Table 1
    claim: ERALM and KLALM work on K² entries a block, and their sampled forms on at most n_s.
    published: K² and n_s
    data: tables/hu-table-1
    cases: 16
    holds: entries_over_published <= 1.05 and (entries_published == 'n_s' or entries_over_published == 1)
    show: entries_over_published
    measure: Entries over the published number
  - id: hu-cheapest-iteration
    at: section 3.5
    claim: An iteration of S-KLALM costs less than one of any other of the four methods.
    published: lowest
    data: tables/hu-table-1
    rows: solver == 's-klalm'
    cases: 4
    at_most: {figure: over_next_cheapest, limit: 1}
    measure: Its time over the next cheapest method's
  - id: hu-few-sweeps
    at: section 3.5
    claim: With warm starts, Sinkhorn usually stops after few subiterations.
    published: few (read as at most half of the cap of 20)
    data: tables/hu-table-4
    rows: divide != 'once'
    cases: 12
    at_most: {figure: sweeps_a_subproblem, limit: 10}
    measure: Sweeps a subproblem
    finding: sweeps
  - id: hu-theorem-1
    at: section 4, Theorem 1
    claim: ERALM's mean residual is at most the bound (4.3).
    published: at most 1 of the bound
    data: tables/hu-theorem-1
    rows: bound < first_residual  # or a method that stood still would pass
    at_most: {figure: over_bound, limit: 1}
    measure: The mean residual over the bound, where that is below the start's residual
  - &corollary
    id: hu-corollary-1
    at: section 4, Corollary 1
    claim: ERALM's mean residual goes to 0 as the problem grows.
    published: a limit (read as a fall from the smallest K)
    data: tables/hu-corollaries
    rows: solver == 'eralm' and n_sites > 12
    each: [n_sites]
    cases: 2
    at_most: {figure: over_smallest, limit: 1}
    unless: over_smallest < 1 and mean_rises
    measure: The mean residual's share of the start's, over that at the smallest K
  - <<: *corollary
    id: hu-corollary-2
    at: section 4, Corollary 2
    claim: S-ERALM's mean residual goes to 0 as the problem grows.
    rows: solver == 's-eralm' and n_sites > 78
  - id: hu-feasible-samples
    at: section 4
    claim: With (m + n)^1.5 samples, S-ERALM's subproblems are feasible.
    published: no repair is needed
    data: runs/hu-sampling
    shown_in: table-hu-table-3
    rows: label == 'larger sample'
    holds: repairs == 0
    show: repairs
    measure: The most subproblems of a run that needed a repair
  - id: hu-penalty
    at: sections 5.1 and 5.3
    claim: The penalty β = 1 serves for the constraints (5.3), which keep the electrons apart.
    published: a reasonable choice (read as a collision mass below 1e-6)
    data: runs/hu-multigrid
    shown_in: table-hu-table-4
    each: [problem]
    cases: 4
    holds: collision_mass < 1e-6
    show: collision_mass
    measure: The largest collision mass

  - &table-3
    id: hu-table-3-err-obj
    at: section 5.4.1, Table 3
    claim: err_obj of S-ERALM, for each choice of probabilities.
    data: tables/hu-table-3
    rows: solver == 's-eralm' and sampling != 'larger sample'
    cases: 8
    near: {figure: err_obj, factor: 2, lower_is_better: true}
    finding: entropy-weight
  - <<: *table-3
    id: hu-table-3-err-sce
    claim: err_sce of S-ERALM, for each choice of probabilities.
    near: {figure: err_sce_paper, factor: 2, lower_is_better: true}
  - &larger
    id: hu-table-3-larger-weight
    at: section 5.4.1, Table 3
    origin: variant
    claim: err_obj of S-ERALM for each choice of probabilities, with six times our λ.
    data: tables/hu-larger-weight
    rows: label == 'Table 3' and weight_scale == 6
    each: [sampling]
    cases: 8
    near: {figure: err_obj, factor: 2, lower_is_better: true}
    finding: entropy-weight
  - <<: *larger
    id: hu-table-3-constant-weight
    claim: err_obj of S-ERALM for the two largest γ, with a constant λ = 0.25.
    rows: weight == 0.25
    cases: 2
  - &sampling
    id: hu-importance-accuracy
    at: section 5.4.1, Table 3
    claim: Importance sampling (γ = 0.99) has a lower err_obj than random probabilities.
    published: 0.0525 < 0.4184
    data: runs/hu-sampling
    shown_in: table-hu-table-3
    rows: label.isna() and solver == 's-eralm'
    less: &importance
      figure: err_obj
      left: solver == 's-eralm' and probabilities == 'importance' and interpolation == 0.99
      right: probabilities == 'random'
    measure: err_obj at γ = 0.99 over that with random probabilities
  - <<: *sampling
    id: hu-importance-time
    claim: Importance sampling (γ = 0.99) takes less time than random probabilities.
    published: 21.76 s < 128.84 s
    less: {<<: *importance, figure: T}
    measure: The time at γ = 0.99 over that with random probabilities
  - id: hu-gamma-time
    at: section 5.4.1, Table 3
    claim: A larger γ takes less time.
    published: T falls
    data: runs/hu-sampling
    shown_in: table-hu-table-3
    rows: label.isna() and solver == 's-eralm' and probabilities == 'importance'
    falls: {figure: T, along: interpolation}
    measure: The time at γ = 0.999 over that at 0.1
  - <<: *sampling
    id: hu-gamma-threshold
    claim: Past a threshold, a larger γ is less accurate.
    published: 0.0525 at 0.99 < 0.1118 at 0.999
    less: {<<: *importance, right: interpolation == 0.999}
    measure: err_obj at γ = 0.99 over that at 0.999

  - &figure-2
    id: hu-sampling-at-10
    at: section 5.4.2, Figure 2
    claim: S-KLALM is more accurate with t̂ = 10 than with t̂ = 0.
    published: lower err_obj
    data: runs/hu-sampling-iteration
    shown_in: figure-hu-figure-2
    rows: &one-start sampling_iteration > 0 or start == 'raw'
    each: [n_sites]
    cases: 4
    less: &later {figure: err_obj, left: sampling_iteration == 10, right: sampling_iteration == 0}
    measure: err_obj at t̂ = 10 over that at 0, from the same start
  - <<: *figure-2
    id: hu-sampling-at-5
    claim: S-KLALM is more accurate with t̂ = 5 than with t̂ = 0.
    less: {<<: *later, left: sampling_iteration == 5}
    measure: err_obj at t̂ = 5 over that at 0, from the same start
    every_case: true
    finding: early-sample
  - id: hu-sampling-later-time
    at: section 5.4.2, Figure 2
    claim: t̂ = 10 takes a time comparable to t̂ = 0.
    published: comparable (read as at most three times as long)
    data: runs/hu-sampling-iteration
    shown_in: figure-hu-figure-2
    rows: *one-start
    each: [n_sites]
    cases: 4
    ratio: {<<: *later, figure: T_dense, target: 1, factor: 3, one_sided: true}
    measure: The estimated time in dense mode at t̂ = 10 over that at 0
  - id: hu-sampling-later-shrinks
    at: section 5.4.2, Figure 2
    claim: The advantage of t̂ = 10 shrinks as K grows.
    published: the ratio of err_obj rises
    data: runs/hu-sampling-iteration
    shown_in: figure-hu-figure-2
    rows: *one-start
    rises: {<<: *later, along: n_sites}
    measure: The ratio of the errors at the largest K over that at the smallest

  - id: hu-sigma-eralm
    at: section 5.4.3, Figure 3
    claim: err_obj of ERALM and S-ERALM rises with σ.
    published: rises
    data: runs/hu-weight-scale
    shown_in: figure-hu-figure-3
    rows: solver in ['eralm', 's-eralm']
    each: [solver]
    cases: 2
    rises: {figure: err_obj, along: weight_scale}
    measure: err_obj at the largest σ over that at σ = 1
  - &robust
    id: hu-sigma-klalm
    at: section 5.4.3, Figure 3
    claim: KLALM is as accurate at σ = 256 as at σ = 1.
    published: ratio 1
    data: runs/hu-weight-scale
    shown_in: figure-hu-figure-3
    rows: solver == 'klalm'
    ratio:
      {figure: err_obj, left: weight_scale == 256, right: weight_scale == 1, target: 1, factor: 2}
    measure: err_obj at σ = 256 over that at 1
  - <<: *robust
    id: hu-sigma-s-klalm
    claim: S-KLALM, dividing by p* in every iteration as printed, is as accurate at σ = 256 as at 1.
    rows: divide == 'always'
    finding: division
  - <<: *robust
    id: hu-sigma-s-klalm-once
    origin: variant
    claim: S-KLALM, dividing by p* once, is as accurate at σ = 256 as at 1.
    rows: divide == 'once'
  - id: hu-s-eralm-ahead
    at: section 5.4.3, Figure 3
    claim: At K = 90 and σ = 1, S-ERALM is more accurate than S-KLALM.
    published: lower err_obj
    data: runs/hu-weight-scale
    shown_in: figure-hu-figure-3
    rows: weight_scale == 1
    less: {figure: err_obj, left: solver == 's-eralm', right: solver == 's-klalm' and divide == 'always'}
    measure: err_obj of S-ERALM over S-KLALM's
  - &caught-up
    id: hu-s-eralm-caught-up
    at: section 5.4.3, Figure 4
    claim: By K = 720, S-ERALM is no longer more accurate than S-KLALM.
    published: ratio at most 1
    data: runs/hu-sampled-methods
    shown_in: figure-hu-figure-4
    rows: n_sites == 720
    ratio:
      {figure: err_obj, left: solver == 's-klalm', right: solver == 's-eralm', target: 1, factor: 2, one_sided: true}
    measure: err_obj of S-KLALM over S-ERALM's
    finding: entropy-weight
  - <<: *caught-up
    id: hu-s-eralm-caught-up-larger-weight
    origin: variant
    claim: By K = 720, S-ERALM with six times our λ is no longer more accurate than S-KLALM.
    data: runs/hu-larger-weight
    shown_in: table-hu-larger-weight
    rows: n_sites == 720 and (weight_scale == 6 or solver == 's-klalm')
  - id: hu-s-eralm-time
    at: section 5.4.3, Figure 4
    claim: S-ERALM takes more time than S-KLALM.
    published: more
    data: runs/hu-sampled-methods
    shown_in: figure-hu-figure-4
    each: [n_sites]
    cases: 4
    less: {figure: T_dense, left: solver == 's-klalm', right: solver == 's-eralm'}
    measure: The estimated time of S-KLALM in dense mode over S-ERALM's

  - id: hu-klalm-ends-ahead
    at: section 5.4.3, Figure 5
    claim: KLALM ends more accurate than S-KLALM.
    published: lower err_obj
    data: runs/hu-crossing
    shown_in: figure-hu-figure-5
    each: [n_sites]
    cases: 6
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 's-klalm'}
    measure: err_obj of KLALM over S-KLALM's
  - id: hu-curves-cross
    at: section 5.4.3, Figure 5
    claim: S-KLALM is the more accurate until a time T_inter.
    published: the curves cross
    data: tables/hu-t-inter
    rows: mode != 'tuned'
    cases: 6
    holds: crosses == 1
    # The mean curves do not cross, but single trials' do, or too few have been tried.
    doubt: crosses == 0 and (crossing > 0 or scale == 'quick')
    show: t_inter
    measure: T_inter in estimated seconds of dense mode
  - id: hu-t-inter-cubic
    at: section 5.4.3, Figure 6
    claim: T_inter grows like K³.
    data: tables/hu-t-inter
    rows: mode != 'tuned' and n_sites == 90
    needs: largest == 2880
    near: {figure: exponent, plus_minus: 0.3}
    measure: The exponent over the sizes at which the curves cross, by the estimated time in dense mode

  - id: hu-palm-accuracy
    at: section 5.4.4, Figures 7 and 8
    claim: PALM stops prematurely, and KLALM has a much lower err_obj.
    published: much lower
    data: runs/hu-palm
    shown_in: figure-hu-figure-8
    each: [problem, n_sites]
    cases: 16
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 'palm'}
    measure: err_obj of KLALM over PALM's
    finding: palm
  - id: hu-palm-scaling
    at: section 5.4.4, Figures 7 and 8
    claim: S-KLALM scales better than PALM.
    published: the ratio of their times falls with K
    data: runs/hu-palm
    shown_in: figure-hu-figure-7
    each: [problem]
    cases: 4
    needs: n_sites >= 720
    falls: {figure: T_dense, along: n_sites, left: solver == 's-klalm', right: solver == 'palm'}
    measure: S-KLALM's estimated time in dense mode over PALM's, at the largest K over the smallest

  - &table-4
    id: hu-table-4-klalm
    at: section 5.5, Table 4
    claim: err_obj of KLALM on systems 1 and 2.
    data: tables/hu-table-4
    rows: solver == 'klalm' and problem in ['hu-1', 'hu-2']
    needs: n_sites == n_sites_published
    cases: 2
    near: {figure: err_obj, factor: 2, lower_is_better: true}
  - <<: *table-4
    id: hu-table-4-s-klalm
    claim: err_obj of S-KLALM on systems 1 and 2, dividing by p* in every iteration as printed.
    rows: solver == 's-klalm' and divide == 'always' and problem in ['hu-1', 'hu-2']
  - <<: *table-4
    id: hu-table-4-s-klalm-once
    origin: variant
    claim: err_obj of S-KLALM on systems 1 and 2, dividing by p* once.
    rows: divide == 'once'
  - <<: *table-4
    id: hu-table-4-multigrid
    claim: err_obj of S-KLALM-CMG on systems 1 and 2.
    rows: solver == 's-klalm-cmg' and problem in ['hu-1', 'hu-2']
  - <<: *table-4
    id: hu-table-4-seven-electrons
    claim: err_obj of the three methods on systems 3 and 4.
    rows: problem in ['hu-3', 'hu-4']
    cases: 6
  - &potential
    <<: *table-4
    id: hu-table-4-err-sce
    claim: err_sce of the three methods on systems 1 and 2.
    rows: problem in ['hu-1', 'hu-2'] and divide != 'once'
    cases: 6
    near: {figure: err_sce_paper, factor: 2, lower_is_better: true}
  - <<: *potential
    id: hu-table-4-err-sce-seven-electrons
    claim: err_sce of the three methods on systems 3 and 4.
    rows: problem in ['hu-3', 'hu-4']
  - &ordered
    id: hu-multigrid-accuracy
    at: section 5.5, Table 4
    claim: S-KLALM-CMG is more accurate than S-KLALM.
    published: lower err_obj
    data: runs/hu-multigrid
    shown_in: table-hu-table-4
    rows: divide != 'once'
    each: [problem]
    cases: 4
    less: {figure: err_obj, left: solver == 's-klalm-cmg', right: solver == 's-klalm'}
    measure: err_obj of S-KLALM-CMG over S-KLALM's
  - <<: *ordered
    id: hu-klalm-accuracy
    claim: KLALM is more accurate than S-KLALM-CMG.
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 's-klalm-cmg'}
    measure: err_obj of KLALM over S-KLALM-CMG's
  - <<: *ordered
    id: hu-multigrid-time
    claim: S-KLALM-CMG takes the least time of the three methods.
    published: 0.53 to 0.66 of S-KLALM's, which is the next
    needs: n_sites >= 720
    less: {figure: T_dense, left: solver == 's-klalm-cmg', right: solver == 's-klalm'}
    measure: The estimated time in dense mode of S-KLALM-CMG over S-KLALM's
  - id: hu-table-4-times
    at: section 5.5, Table 4
    claim: The time of KLALM over that of S-KLALM, on each system.
    published: 38.9 for hu-1; 76.7 for hu-2; 142 for hu-3; 169 for hu-4
    data: runs/hu-multigrid
    shown_in: table-hu-table-4
    rows: divide != 'once'
    each: [problem]
    cases: 4
    needs: n_sites >= 720
    ratio:
      figure: T_dense
      left: solver == 'klalm'
      right: solver == 's-klalm'
      target: {hu-1: 38.9, hu-2: 76.7, hu-3: 141.9, hu-4: 169.5}
      factor: 2
    measure: The estimated time in dense mode of KLALM over S-KLALM's
    finding: klalm-time

  - &sizes
    id: hu-table-5-sites
    at: section 5.6, Table 5
    claim: The numbers of sites, from the printed densities and the printed truncation of 0.1%.
    data: tables/hu-truncation
    rows: problem in ['hu-5', 'hu-6', 'hu-7', 'hu-8'] and truncation == 0.001
    each: [problem, level]
    near: {figure: n_sites, plus_minus: 0}
    measure: Sites
    finding: densities
  - <<: *sizes
    id: hu-table-5-sites-sharper
    origin: variant
    claim: The numbers of sites of systems 5 to 7, with sharpness 4 and the printed truncation.
    rows: problem in ['hu-5-table', 'hu-6-table', 'hu-7-table'] and truncation == 0.001
  - <<: *sizes
    id: hu-table-5-sites-truncated
    origin: variant
    claim: The numbers of sites of system 8, with a truncation of 0.5%.
    rows: problem == 'hu-8' and truncation == 0.005
  - id: hu-table-5-system-5
    at: section 5.6, Table 5
    claim: System 5, as printed, has a plan of energy 1.1339.
    published: "1.1339"
    data: tables/hu-energy-bounds
    rows: problem == 'hu-5'
    holds: bound <= objective_published
    show: bound
    digits: 5
    measure: A proven lower bound on the energy
    finding: densities
  # The band is half of the 1% by which the printed and the sharper density of system 7 differ.
  - &energies
    id: hu-table-5-systems-6-7
    at: section 5.6, Table 5
    claim: The energies of systems 6 and 7, as printed.
    data: tables/hu-table-5
    rows: problem in ['hu-6', 'hu-7']
    each: [problem, level]
    cases: 7
    near: {figure: objective, factor: 1.005}
    digits: 5
    measure: The energy
    finding: densities
  - <<: *energies
    id: hu-table-5-system-8
    claim: The energies of system 8.
    rows: problem == 'hu-8'
    cases: 3
    every_case: true
    finding: long-levels
  - <<: *energies
    id: hu-table-5-sharper
    origin: variant
    claim: The energies of systems 5 to 7, with sharpness 4 and, for system 5, system 6's centres.
    rows: problem in ['hu-5-table', 'hu-6-table', 'hu-7-table']
    cases: 11
  - id: hu-energy-converges
    at: section 5.6, Table 5
    claim: The energy converges from level to level.
    published: the last change is smaller than the one before, or at most 0.25%
    data: tables/hu-table-5
    rows: level > 0 and level == last_level and problem in ['hu-5-wide', 'hu-6', 'hu-7', 'hu-8']
    each: [problem]
    needs: level >= 2
    cases: 4
    holds: change < earlier_change or change <= 0.0025
    show: change
    measure: The last relative change
  - &duals
    id: hu-potential-converges
    at: section 5.6, Figure 9
    claim: The SCE potential, from the duals, converges from level to level.
    published: converges (read as within 10% of the optimum's range on the finest mesh)
    data: runs/hu-2d-3d
    shown_in: figure-hu-figure-9
    rows: label.isna() and problem in ['hu-5-wide', 'hu-6', 'hu-7', 'hu-8']
    each: [problem]
    needs: n_sites > 20000
    cases: 4
    at_most: {figure: err_sce, limit: 0.1}
    measure: The mean deviation over the optimum's range
    finding: long-levels
  - <<: *duals
    id: hu-potential-converges-stopped-early
    origin: variant
    claim: The duals converge, where each level above 0 is stopped after 20 iterations.
    rows: label == 'stopped early'
  - &maps
    id: hu-maps-wells
    at: section 5.6, Figure 10
    claim: The maps put in each well as many electrons as its mass holds (systems 5 to 8).
    published: in the figure (read as for 90% of the mass)
    data: tables/hu-maps
    rows: problem in ['hu-5-wide', 'hu-6', 'hu-7', 'hu-8']
    each: [problem]
    cases: 4
    holds: share_in_wells >= 0.9
    show: share_in_wells
    measure: The share of the mass for which they do, in the pictured trial
  - <<: *maps
    id: hu-maps-trisect
    claim: Three electrons in one well of system 8 trisect a sphere around its centre.
    published: 120° (read as to 20°, where three random directions are 49° off)
    rows: problem == 'hu-8'
    cases: 1
    holds: off_120 <= 20
    show: off_120
    measure: Their angles' distance from 120°, as a root mean square, in the pictured trial
  - <<: *maps
    id: hu-maps-improve
    claim: The maps improve along the multigrid's run.
    published: improved (read as from level 0 to the last)
    holds: error_over_first < 1
    show: error_over_first
    measure: The error of their forces' potential on the finest mesh, over that of level 0's maps, in the pictured trial

  - &law
    id: hu-klalm-sites-law
    at: section 5.7, Figure 11
    claim: KLALM's time grows like K^2.59.
    data: tables/hu-scaling-laws
    rows: mode != 'tuned' and sweep == 'sites' and solver == 'klalm'
    needs: smallest == 90 and largest == 720
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
    measure: The exponent, by the estimated time in dense mode
    finding: klalm-time
  - <<: *law
    id: hu-s-klalm-sites-law
    claim: S-KLALM's time grows like K^2.21.
    rows: mode != 'tuned' and sweep == 'sites' and solver == 's-klalm'
  - <<: *law
    id: hu-klalm-electrons-law
    claim: KLALM's time grows like the number of electrons to the power 1.31.
    rows: mode != 'tuned' and sweep == 'electrons' and solver == 'klalm'
    needs: smallest == 3 and largest == 48
    finding: electrons
  - <<: *law
    id: hu-s-klalm-electrons-law
    claim: S-KLALM's time grows like the number of electrons to the power 1.06.
    rows: mode != 'tuned' and sweep == 'electrons' and solver == 's-klalm'
    needs: smallest == 3 and largest == 48
    finding: electrons
  - id: hu-finer-is-better
    at: section 6
    claim: err_obj at the stationary points that KLALM finds falls as the mesh is refined.
    published: falls
    data: levels/slides-refinement
    shown_in: figure-slides-refinement
    rows: solver == 'klalm'
    falls: {figure: err_obj, along: n_sites}
    measure: err_obj at the largest K over that at the smallest
