# The empirical claims of Hu, Li, Liu and Meng, arXiv:2306.16763v2. docs/scorecard.md has the tests.
source: Hu et al.
claims:
  - at: Table 1
    claim: ERALM and KLALM work on K² entries a block, and their sampled forms on at most n_s.
    published: K² and n_s
    data: tables/hu-table-1
    holds: entries_over_published <= 1.05 and (entries_published == 'n_s' or entries_over_published == 1)
    show: entries_over_published
  - at: section 3.5
    claim: An iteration of S-KLALM costs less than one of any other of the four methods.
    published: lowest
    data: tables/hu-table-1
    rows: solver == 's-klalm'
    holds: over_next_cheapest < 1
    show: over_next_cheapest
  - at: Theorem 1
    claim: ERALM's mean residual is between 0 and the bound (4.3).
    published: at most 1 of the bound
    data: tables/hu-theorem-1
    holds: 0 <= over_bound <= 1
    show: over_bound
  - at: section 4
    claim: With section 5's defaults (K^1.5 samples, γ = 0.99), S-ERALM's subproblems are feasible.
    published: no repair is needed
    data: runs/hu-sampling
    rows: solver == 's-eralm' and probabilities == 'importance' and interpolation == 0.99
    holds: repairs == 0
    show: repairs
  - at: section 5.3
    claim: The penalty β = 1 keeps the electrons apart.
    published: no collisions
    data: runs/hu-multigrid
    holds: collision_mass < 1e-6
    show: collision_mass

  - at: Table 3
    claim: err_obj of S-ERALM, for each choice of probabilities.
    data: tables/hu-table-3
    rows: solver == 's-eralm'
    near: {figure: err_obj, factor: 2, lower_is_better: true}
  - at: Table 3
    claim: err_sce of S-ERALM, for each choice of probabilities.
    data: tables/hu-table-3
    rows: solver == 's-eralm'
    near: {figure: err_sce, factor: 2, lower_is_better: true}
  - at: section 5.4.1
    claim: Importance sampling (γ = 0.99) has a lower err_obj than random probabilities.
    published: 0.0525 < 0.4184
    data: runs/hu-sampling
    less: &importance
      figure: err_obj
      left: solver == 's-eralm' and probabilities == 'importance' and interpolation == 0.99
      right: probabilities == 'random'
  - at: Table 3
    claim: Importance sampling (γ = 0.99) takes a sixth of the time of random probabilities.
    published: "0.169"
    data: runs/hu-sampling
    ratio: {<<: *importance, figure: T, target: 0.169, factor: 2, lower_is_better: true}
  - at: section 5.4.1
    claim: A larger γ takes less time.
    published: T falls
    data: runs/hu-sampling
    rows: solver == 's-eralm' and probabilities == 'importance'
    falls: {figure: T, along: interpolation}
  - at: section 5.4.1
    claim: Past a threshold, a larger γ is less accurate.
    published: 0.0525 at 0.99 < 0.1118 at 0.999
    data: runs/hu-sampling
    less: {<<: *importance, right: interpolation == 0.999}
  - at: Table 3
    claim: γ = 0.99 is more accurate than γ = 0.9.
    published: 0.0525 < 0.0597
    data: runs/hu-sampling
    less: {<<: *importance, right: interpolation == 0.9}

  - at: Figure 2
    claim: S-KLALM is more accurate with t̂ = 10 than with t̂ = 0.
    published: lower err_obj
    data: runs/hu-sampling-iteration
    rows: mode == 'tuned'
    each: [n_sites]
    less: &later {figure: err_obj, left: sampling_iteration == 10, right: sampling_iteration == 0}
  - at: Figure 2
    claim: S-KLALM is more accurate with t̂ = 5 than with t̂ = 0.
    published: lower err_obj
    data: runs/hu-sampling-iteration
    rows: mode == 'tuned'
    each: [n_sites]
    less: {<<: *later, left: sampling_iteration == 5}
  - at: Figure 2
    claim: t̂ = 10 takes a time comparable to t̂ = 0.
    published: ratio 1
    data: runs/hu-sampling-iteration
    rows: mode != 'tuned'
    each: [n_sites]
    ratio: {<<: *later, figure: T, target: 1, factor: 3}
  - at: Figure 2
    claim: The advantage of t̂ = 10 shrinks as K grows.
    published: the ratio of err_obj rises
    data: runs/hu-sampling-iteration
    rows: mode == 'tuned'
    rises: {<<: *later, along: n_sites}

  - at: Figure 3
    claim: err_obj of ERALM and S-ERALM rises with σ.
    published: rises
    data: runs/hu-weight-scale
    rows: solver in ['eralm', 's-eralm']
    each: [solver]
    rises: {figure: err_obj, along: weight_scale}
  - at: Figure 3
    claim: KLALM is as accurate at σ = 256 as at σ = 1.
    published: ratio 1
    data: runs/hu-weight-scale
    rows: solver == 'klalm' and mode == 'tuned'
    ratio: &robust
      {figure: err_obj, left: weight_scale == 256, right: weight_scale == 1, target: 1, factor: 2}
  - at: Figure 3
    claim: S-KLALM, dividing by p* in every iteration as printed, is as accurate at σ = 256 as at 1.
    published: ratio 1
    data: runs/hu-weight-scale
    rows: divide == 'always' and mode != 'tuned'
    ratio: *robust
  - at: Figure 3
    claim: S-KLALM, dividing by p* once, is as accurate at σ = 256 as at 1.
    published: ratio 1
    data: runs/hu-weight-scale
    rows: divide == 'once' and mode != 'tuned'
    ratio: *robust
  - at: section 5.4.3
    claim: At K = 90 and σ = 1, S-ERALM is more accurate than S-KLALM.
    published: lower err_obj
    data: runs/hu-weight-scale
    rows: weight_scale == 1
    less: &sampled
      figure: err_obj
      left: solver == 's-eralm'
      right: solver == 's-klalm' and divide == 'always' and mode != 'tuned'
  - at: Figure 4
    claim: By K = 720, S-ERALM is no longer more accurate than S-KLALM.
    published: ratio 1
    data: runs/hu-sampled-methods
    rows: n_sites == 720
    ratio:
      figure: err_obj
      left: solver == 's-klalm' and mode != 'tuned'
      right: solver == 's-eralm'
      target: 1
      factor: 2
      lower_is_better: true
  - at: Figure 4
    claim: S-ERALM takes more time than S-KLALM.
    published: more
    data: runs/hu-sampled-methods
    each: [n_sites]
    less: {figure: T, left: mode != 'tuned', right: solver == 's-eralm'}

  - at: Figure 5
    claim: KLALM ends more accurate than S-KLALM.
    published: lower err_obj
    data: runs/hu-crossing
    rows: mode == 'tuned'
    each: [n_sites]
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 's-klalm'}
  - at: Figure 5
    claim: S-KLALM is the more accurate until a time T_inter.
    published: the curves cross
    data: tables/hu-t-inter
    rows: mode != 'tuned'
    holds: t_inter > 0
    show: t_inter
  - at: Figure 6
    claim: T_inter grows like K³.
    data: tables/hu-t-inter
    rows: mode != 'tuned' and n_sites == 90
    needs: largest >= 2880
    near: {figure: exponent, plus_minus: 0.3}

  - at: Figures 7 and 8
    claim: KLALM has a lower err_obj than PALM.
    published: much lower
    data: runs/hu-palm
    rows: mode == 'tuned'
    each: [problem, n_sites]
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 'palm'}
  - at: Figures 7 and 8
    claim: PALM stops after fewer iterations than KLALM.
    published: premature convergence
    data: runs/hu-palm
    rows: mode == 'tuned'
    each: [problem, n_sites]
    less: {figure: iterations, left: solver == 'palm', right: solver == 'klalm'}
  - at: Figures 7 and 8
    claim: S-KLALM takes less time than PALM.
    published: better scalability
    data: runs/hu-palm
    each: [problem, n_sites]
    rows: n_sites >= 180
    less: {figure: T, left: solver == 's-klalm' and mode != 'tuned', right: solver == 'palm'}

  - &table-4
    at: Table 4
    claim: err_obj of KLALM on systems 1 and 2.
    data: tables/hu-table-4
    rows: solver == 'klalm' and n_sites == 720
    near: {figure: err_obj, factor: 2, lower_is_better: true}
  - <<: *table-4
    claim: err_obj of S-KLALM on systems 1 and 2, dividing by p* in every iteration as printed.
    rows: solver == 's-klalm' and divide == 'always' and n_sites == 720
  - <<: *table-4
    claim: err_obj of S-KLALM on systems 1 and 2, dividing by p* once.
    rows: divide == 'once' and n_sites == 720
  - <<: *table-4
    claim: err_obj of S-KLALM-CMG on systems 1 and 2.
    rows: solver == 's-klalm-cmg' and n_sites == 720
  - <<: *table-4
    claim: err_obj of the three methods on systems 3 and 4.
    rows: problem in ['hu-3', 'hu-4']
    needs: n_sites == 1120
  - <<: *table-4
    claim: err_sce of the three methods on systems 1 and 2.
    rows: n_sites == 720 and divide != 'once'
    near: {figure: err_sce, factor: 2, lower_is_better: true}
  - at: Table 4
    claim: S-KLALM-CMG is more accurate than S-KLALM.
    published: lower err_obj
    data: runs/hu-multigrid
    rows: mode == 'tuned' and divide != 'once'
    each: [problem]
    less: {figure: err_obj, left: solver == 's-klalm-cmg', right: solver == 's-klalm'}
  - at: Table 4
    claim: KLALM is more accurate than S-KLALM-CMG.
    published: lower err_obj
    data: runs/hu-multigrid
    rows: mode == 'tuned'
    each: [problem]
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 's-klalm-cmg'}
  - at: Table 4
    claim: S-KLALM-CMG takes about half the time of S-KLALM on systems 1 and 2.
    published: 0.53 and 0.59
    data: runs/hu-multigrid
    rows: mode != 'tuned'
    each: [problem]
    ratio:
      {figure: T, left: solver == 's-klalm-cmg', right: solver == 's-klalm', target: 0.56, factor: 2, lower_is_better: true}
  - at: Table 4
    claim: KLALM takes 39 times as long as S-KLALM on system 1.
    published: "38.9"
    data: runs/hu-multigrid
    rows: mode != 'tuned' and problem == 'hu-1'
    cost: half an hour for each trial of KLALM at the paper's cost (39,000 iterations of 47 ms)
    ratio: {figure: T, left: solver == 'klalm', right: solver == 's-klalm', target: 38.9, factor: 2}

  - &sizes
    at: Table 5
    claim: The numbers of sites, from the printed densities and the printed truncation of 0.1%.
    data: tables/hu-truncation
    rows: problem in ['hu-5', 'hu-6', 'hu-7', 'hu-8'] and truncation == 0.001
    near: {figure: n_sites, plus_minus: 0}
  - <<: *sizes
    claim: The numbers of sites of systems 5 to 7, with sharpness 4 and the printed truncation.
    rows: problem in ['hu-5-table', 'hu-6-table', 'hu-7-table'] and truncation == 0.001
  - <<: *sizes
    claim: The numbers of sites of system 8, with a truncation of 0.5%.
    rows: problem == 'hu-8' and truncation == 0.005
  - at: Table 5
    claim: System 5, as printed, has a plan of energy 1.1339.
    published: "1.1339"
    data: tables/hu-energy-bounds
    rows: problem == 'hu-5'
    holds: bound <= objective_published
    show: bound
  - &energies
    at: Table 5
    claim: The energy of system 6, as printed.
    data: tables/hu-table-5
    rows: problem == 'hu-6'
    near: {figure: objective, factor: 1.015}
  - <<: *energies
    claim: The energies of system 5 at system 6's centres, and of systems 7 and 8 as printed.
    rows: problem in ['hu-5-wide', 'hu-7', 'hu-8']
  - <<: *energies
    claim: The energies of systems 5 to 7, with sharpness 4.
    rows: problem in ['hu-5-table', 'hu-6-table', 'hu-7-table']
  - at: section 5.6
    claim: Twenty Sinkhorn sweeps give valid plans in 2D and 3D.
    published: not reported
    data: tables/hu-table-5
    holds: valid == trials
    show: marginal_error
  - at: Table 5
    claim: The energy settles from level to level.
    published: the last change is at most 0.25% (tested at twice that)
    data: tables/hu-table-5
    rows: level > 0 and level == last_level
    needs: level >= 2
    holds: abs(objective_change) <= 0.005
    show: objective_change
  - at: Figure 9
    claim: The SCE potential settles from level to level.
    published: converges
    data: tables/hu-maps
    rows: level > 0
    needs: level >= 2
    holds: potential_change < earlier_potential_change
    show: potential_change
  - at: Figure 10
    claim: The maps put in each well as many electrons as its mass holds (systems 5 to 8).
    published: in the figure
    data: tables/hu-maps
    rows: problem in ['hu-5-wide', 'hu-6', 'hu-7', 'hu-8']
    holds: share_in_wells >= 0.9
    show: share_in_wells
  - at: Figure 10
    claim: Three electrons in one well of system 8 trisect a sphere around its centre.
    published: 120°
    data: tables/hu-maps
    rows: problem == 'hu-8'
    holds: abs(mean_angle - 120) <= 10
    show: mean_angle

  - &law
    at: section 5.7
    claim: KLALM's time grows like K^2.59.
    data: tables/hu-scaling-laws
    rows: mode != 'tuned' and sweep == 'sites' and solver == 'klalm'
    needs: smallest == 90 and largest >= 360
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
  - <<: *law
    claim: S-KLALM's time grows like K^2.21.
    rows: mode != 'tuned' and sweep == 'sites' and solver == 's-klalm'
  - <<: *law
    claim: KLALM's time grows like the number of electrons to the power 1.31.
    rows: mode != 'tuned' and sweep == 'electrons' and solver == 'klalm'
    needs: largest >= 24
  - <<: *law
    claim: S-KLALM's time grows like the number of electrons to the power 1.06.
    rows: mode != 'tuned' and sweep == 'electrons' and solver == 's-klalm'
    needs: largest >= 24
  - at: section 6
    claim: err_obj at the stationary points that KLALM finds falls as the mesh is refined.
    published: falls
    data: levels/slides-refinement
    rows: solver == 'klalm'
    falls: {figure: err_obj, along: n_sites}
