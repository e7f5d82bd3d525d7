# The empirical claims of Hu, Li, Liu and Meng, arXiv:2306.16763v2. docs/scorecard.md has the tests.
source: Hu et al.
claims:
  - at: Table 1
    claim: ERALM and KLALM work on K² entries a block, and their sampled forms on at most n_s.
    published: K² and n_s
    data: tables/hu-table-1
    cases: 16
    holds: entries_over_published <= 1.05 and (entries_published == 'n_s' or entries_over_published == 1)
    show: entries_over_published
    measure: Entries over the published number
  - at: section 3.5
    claim: An iteration of S-KLALM costs less than one of any other of the four methods.
    published: lowest
    data: tables/hu-table-1
    rows: solver == 's-klalm'
    cases: 4
    at_most: {figure: over_next_cheapest, limit: 1}
    measure: Its time over the next cheapest method's
  - at: section 3.5
    claim: With warm starts, Sinkhorn usually stops after few subiterations.
    published: few (read as at most half of the cap of 20)
    data: tables/hu-table-4
    rows: divide != 'once'
    cases: 12
    at_most: {figure: sweeps_a_subproblem, limit: 10}
    measure: Sweeps a subproblem
    if_differs: >-
      Not known. The paper gives no counts. KLALM and the multigrid do stop early, but on S-KLALM's
      sample the sweeps do not reach the tolerance of 1e-6 within the cap.
  - &theorem
    at: Theorem 1
    claim: ERALM's mean residual is at most the bound (4.3).
    published: at most 1 of the bound
    data: tables/hu-theorem-1
    cases: 4
    at_most: {figure: over_bound, limit: 1}
    measure: The mean residual over the bound
  - <<: *theorem
    at: Theorem 2
    claim: S-ERALM's mean residual is at most the bound (4.4).
    data: tables/hu-theorem-2
    cases: 3
  - &feasible
    at: section 4
    claim: With (m + n)^1.5 samples, S-ERALM's subproblems are feasible.
    published: no repair is needed
    data: runs/hu-sampling
    rows: label == 'larger sample'
    holds: repairs == 0
    show: repairs
    measure: The most subproblems of a run that needed a repair
  - <<: *feasible
    origin: variant
    claim: With section 5's smaller K^1.5 samples too, S-ERALM's subproblems are feasible.
    rows: label.isna() and solver == 's-eralm' and probabilities == 'importance' and interpolation == 0.99
    if_differs: >-
      The theory asks for more samples than the experiments take. A few subproblems of a run are
      then infeasible, and we repair them.
  - at: section 5.3
    claim: The penalty β = 1 keeps the electrons apart.
    published: no collisions
    data: runs/hu-multigrid
    each: [problem]
    cases: 4
    holds: collision_mass < 1e-6
    show: collision_mass
    measure: The largest collision mass

  - &table-3
    at: Table 3
    claim: err_obj of S-ERALM, for each choice of probabilities.
    data: tables/hu-table-3
    rows: solver == 's-eralm'
    cases: 8
    near: {figure: err_obj, factor: 2, lower_is_better: true}
    if_better: >-
      An unstated choice. The paper does not say which shift of the dual goes into (5.5). With six
      times our λ, our errors are the published ones but for γ = 0.999.
  - <<: *table-3
    claim: err_sce of S-ERALM, for each choice of probabilities.
    near: {figure: err_sce_paper, factor: 2, lower_is_better: true}
    if_differs: >-
      An unstated choice. Our λ is probably smaller than the paper's, and leaves poor samples
      further from their marginals. Six times ours gives the published errors from γ = 0.3 to 0.99.
    if_better: null
  - at: Table 3
    origin: variant
    claim: err_obj of S-ERALM for each γ, with six times our λ.
    data: tables/hu-larger-weight
    rows: label == 'Table 3' and weight_scale == 6
    cases: 7
    near: {figure: err_obj, factor: 2, lower_is_better: true}
    if_differs: >-
      Not known. At γ = 0.999 the duals run away with this λ, so a constant factor on λ is not the
      whole difference.
  - at: section 5.4.1
    claim: Importance sampling (γ = 0.99) has a lower err_obj than random probabilities.
    published: 0.0525 < 0.4184
    data: runs/hu-sampling
    rows: &sampled-runs label.isna() and solver == 's-eralm'
    less: &importance
      figure: err_obj
      left: solver == 's-eralm' and probabilities == 'importance' and interpolation == 0.99
      right: probabilities == 'random'
    measure: err_obj at γ = 0.99 over that with random probabilities
  - at: Table 3
    claim: Importance sampling (γ = 0.99) takes a sixth of the time of random probabilities.
    published: "0.169"
    data: runs/hu-sampling
    rows: *sampled-runs
    ratio: {<<: *importance, figure: T, target: 0.169, factor: 2, lower_is_better: true}
    measure: The time at γ = 0.99 over that with random probabilities
    if_better: >-
      An unstated choice. Random probabilities need eight times the iterations of importance
      sampling here, probably as our λ is smaller.
  - at: section 5.4.1
    claim: A larger γ takes less time.
    published: T falls
    data: runs/hu-sampling
    rows: label.isna() and solver == 's-eralm' and probabilities == 'importance'
    falls: {figure: T, along: interpolation}
    measure: The time at γ = 0.999 over that at 0.1
  - at: section 5.4.1
    claim: Past a threshold, a larger γ is less accurate.
    published: 0.0525 at 0.99 < 0.1118 at 0.999
    data: runs/hu-sampling
    rows: *sampled-runs
    less: {<<: *importance, right: interpolation == 0.999}
    measure: err_obj at γ = 0.99 over that at 0.999
  - &threshold
    at: Table 3
    claim: γ = 0.99 is more accurate than γ = 0.9.
    published: 0.0525 < 0.0597
    data: runs/hu-sampling
    rows: *sampled-runs
    less: {<<: *importance, right: interpolation == 0.9}
    measure: err_obj at γ = 0.99 over that at 0.9
    if_differs: >-
      An unstated choice. With our λ the best γ is 0.9. With six times as much, 0.99 and 0.9 are
      level, at about the published errors.

  - &figure-2
    at: Figure 2
    claim: S-KLALM is more accurate with t̂ = 10 than with t̂ = 0.
    published: lower err_obj
    data: runs/hu-sampling-iteration
    each: [n_sites]
    cases: 4
    less: &later {figure: err_obj, left: sampling_iteration == 10, right: sampling_iteration == 0}
    measure: err_obj at t̂ = 10 over that at 0
  - <<: *figure-2
    claim: S-KLALM is more accurate with t̂ = 5 than with t̂ = 0.
    less: {<<: *later, left: sampling_iteration == 5}
    measure: err_obj at t̂ = 5 over that at 0
    if_differs: >-
      An unstated choice. The paper does not give its start or first μ. With ours, t̂ = 5 helps up
      to K = 360, and t̂ = 10 throughout. A start with its rows scaled does worse.
  - at: Figure 2
    claim: t̂ = 10 takes a time comparable to t̂ = 0.
    published: ratio 1
    data: runs/hu-sampling-iteration
    each: [n_sites]
    cases: 4
    ratio: {<<: *later, figure: T_dense, target: 1, factor: 3}
    measure: The estimated time in dense mode at t̂ = 10 over that at 0
  - at: Figure 2
    claim: The advantage of t̂ = 10 shrinks as K grows.
    published: the ratio of err_obj rises
    data: runs/hu-sampling-iteration
    rises: {<<: *later, along: n_sites}
    measure: The ratio of the errors at the largest K over that at the smallest

  - at: Figure 3
    claim: err_obj of ERALM and S-ERALM rises with σ.
    published: rises
    data: runs/hu-weight-scale
    rows: solver in ['eralm', 's-eralm']
    each: [solver]
    cases: 2
    rises: {figure: err_obj, along: weight_scale}
    measure: err_obj at the largest σ over that at σ = 1
  - &robust
    at: Figure 3
    claim: KLALM is as accurate at σ = 256 as at σ = 1.
    published: ratio 1
    data: runs/hu-weight-scale
    rows: solver == 'klalm'
    ratio:
      {figure: err_obj, left: weight_scale == 256, right: weight_scale == 1, target: 1, factor: 2}
    measure: err_obj at σ = 256 over that at 1
  - <<: *robust
    claim: S-KLALM, dividing by p* in every iteration as printed, is as accurate at σ = 256 as at 1.
    rows: divide == 'always'
    if_differs: >-
      The text disagrees with its results. Dividing in every iteration adds μ log p* to the costs,
      which grows with σ. Dividing once gives the robustness of the figure.
  - <<: *robust
    origin: variant
    claim: S-KLALM, dividing by p* once, is as accurate at σ = 256 as at 1.
    rows: divide == 'once'
  - at: section 5.4.3
    claim: At K = 90 and σ = 1, S-ERALM is more accurate than S-KLALM.
    published: lower err_obj
    data: runs/hu-weight-scale
    rows: weight_scale == 1
    less: {figure: err_obj, left: solver == 's-eralm', right: solver == 's-klalm' and divide == 'always'}
    measure: err_obj of S-ERALM over S-KLALM's
  - &caught-up
    at: Figure 4
    claim: By K = 720, S-ERALM is no longer more accurate than S-KLALM.
    published: ratio 1
    data: runs/hu-sampled-methods
    rows: n_sites == 720
    ratio:
      figure: err_obj
      left: solver == 's-klalm'
      right: solver == 's-eralm'
      target: 1
      factor: 2
      lower_is_better: true
    measure: err_obj of S-KLALM over S-ERALM's
    if_differs: >-
      An unstated choice. Our λ is probably smaller than the paper's, which makes S-ERALM more
      accurate. With six times ours, S-KLALM has caught up by K = 180.
  - <<: *caught-up
    origin: variant
    claim: By K = 720, S-ERALM with six times our λ is no longer more accurate than S-KLALM.
    data: runs/hu-larger-weight
    rows: n_sites == 720 and (weight_scale == 6 or solver == 's-klalm')
    if_differs: null
    if_better: >-
      An unstated choice. Six times our λ is too much on fine meshes, where it leaves S-ERALM the less
      accurate of the two. The paper's λ probably lies between the two.
  - at: Figure 4
    claim: S-ERALM takes more time than S-KLALM.
    published: more
    data: runs/hu-sampled-methods
    each: [n_sites]
    cases: 4
    less: {figure: T_dense, left: solver == 's-klalm', right: solver == 's-eralm'}
    measure: The estimated time of S-KLALM in dense mode over S-ERALM's

  - at: Figure 5
    claim: KLALM ends more accurate than S-KLALM.
    published: lower err_obj
    data: runs/hu-crossing
    each: [n_sites]
    cases: 6
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 's-klalm'}
    measure: err_obj of KLALM over S-KLALM's
  - at: Figure 5
    claim: S-KLALM is the more accurate until a time T_inter.
    published: the curves cross
    data: tables/hu-t-inter
    rows: mode != 'tuned'
    cases: 6
    holds: crosses == 1
    show: t_inter
    measure: T_inter in estimated seconds of dense mode
    if_differs: >-
      It depends on the authors' software. On the coarsest mesh the curves would cross after a few
      milliseconds, and here drawing the sample probably takes as long as the dense iterations that
      it saves.
  - at: Figure 6
    claim: T_inter grows like K³.
    data: tables/hu-t-inter
    rows: mode != 'tuned' and n_sites == 90
    needs: largest == 2880
    near: {figure: exponent, plus_minus: 0.3}
    measure: The exponent over the sizes at which the curves cross, by the estimated time in dense mode

  - &palm
    at: Figures 7 and 8
    claim: KLALM has a lower err_obj than PALM.
    published: much lower
    data: runs/hu-palm
    each: [problem, n_sites]
    cases: 16
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 'palm'}
    measure: err_obj of KLALM over PALM's
    if_differs: >-
      It depends on the authors' software. They project with the code of their reference [42], and
      we project exactly. Our PALM stayed the more accurate over three starts and three values of σ.
  - <<: *palm
    claim: PALM stops after fewer iterations than KLALM.
    published: premature convergence
    less: {figure: iterations, left: solver == 'palm', right: solver == 'klalm'}
    measure: The iterations of PALM over KLALM's
    if_differs: null
  - at: Figures 7 and 8
    claim: S-KLALM scales better than PALM.
    published: the ratio of their times falls with K
    data: runs/hu-palm
    each: [problem]
    cases: 4
    needs: n_sites >= 720
    falls: {figure: T_dense, along: n_sites, left: solver == 's-klalm', right: solver == 'palm'}
    measure: S-KLALM's estimated time in dense mode over PALM's, at the largest K over the smallest

  - &table-4
    at: Table 4
    claim: err_obj of KLALM on systems 1 and 2.
    data: tables/hu-table-4
    rows: solver == 'klalm' and problem in ['hu-1', 'hu-2']
    needs: n_sites == n_sites_published
    cases: 2
    near: {figure: err_obj, factor: 2, lower_is_better: true}
  - <<: *table-4
    claim: err_obj of S-KLALM on systems 1 and 2, dividing by p* in every iteration as printed.
    rows: solver == 's-klalm' and divide == 'always' and problem in ['hu-1', 'hu-2']
  - <<: *table-4
    origin: variant
    claim: err_obj of S-KLALM on systems 1 and 2, dividing by p* once.
    rows: divide == 'once'
  - <<: *table-4
    claim: err_obj of S-KLALM-CMG on systems 1 and 2.
    rows: solver == 's-klalm-cmg' and problem in ['hu-1', 'hu-2']
  - <<: *table-4
    claim: err_obj of the three methods on systems 3 and 4.
    rows: problem in ['hu-3', 'hu-4']
    cases: 6
  - &potential
    <<: *table-4
    claim: err_sce of the three methods on systems 1 and 2.
    rows: problem in ['hu-1', 'hu-2'] and divide != 'once'
    cases: 6
    near: {figure: err_sce_paper, factor: 2, lower_is_better: true}
  - <<: *potential
    claim: err_sce of the three methods on systems 3 and 4.
    rows: problem in ['hu-3', 'hu-4']
  - &ordered
    at: Table 4
    claim: S-KLALM-CMG is more accurate than S-KLALM.
    published: lower err_obj
    data: runs/hu-multigrid
    rows: divide != 'once'
    each: [problem]
    cases: 4
    less: {figure: err_obj, left: solver == 's-klalm-cmg', right: solver == 's-klalm'}
    measure: err_obj of S-KLALM-CMG over S-KLALM's
  - <<: *ordered
    claim: KLALM is more accurate than S-KLALM-CMG.
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 's-klalm-cmg'}
    measure: err_obj of KLALM over S-KLALM-CMG's
  - at: Table 4
    claim: S-KLALM-CMG takes a little over half the time of S-KLALM.
    published: 0.53 to 0.66
    data: runs/hu-multigrid
    rows: divide != 'once'
    each: [problem]
    cases: 4
    needs: n_sites >= 720
    ratio:
      {figure: T_dense, left: solver == 's-klalm-cmg', right: solver == 's-klalm', target: 0.59, factor: 2, lower_is_better: true}
    measure: The estimated time in dense mode of S-KLALM-CMG over S-KLALM's
    if_better: >-
      It depends on the authors' software. Our multigrid works only on the prolonged support, which
      is far smaller than S-KLALM's sample.
  - at: Table 4
    claim: KLALM takes 39 times as long as S-KLALM on system 1.
    published: "38.9"
    data: runs/hu-multigrid
    rows: problem == 'hu-1' and divide != 'once'
    ratio: {figure: T_dense, left: solver == 'klalm', right: solver == 's-klalm', target: 38.9, factor: 2}
    measure: The estimated time in dense mode of KLALM over S-KLALM's
    if_differs: >-
      It depends on the authors' software. With our iteration counts, the published ratio would mean
      that a sampled iteration costs half of a dense one. Ours costs a few percent of it.

  - &sizes
    at: Table 5
    claim: The numbers of sites, from the printed densities and the printed truncation of 0.1%.
    data: tables/hu-truncation
    rows: problem in ['hu-5', 'hu-6', 'hu-7', 'hu-8'] and truncation == 0.001
    each: [problem, level]
    near: {figure: n_sites, plus_minus: 0}
    measure: Sites
    if_differs: >-
      The text disagrees with its results. The published counts are those of sharper Gaussians
      (systems 5 to 7) and of a truncation of 0.5% (system 8).
  - <<: *sizes
    origin: variant
    claim: The numbers of sites of systems 5 to 7, with sharpness 4 and the printed truncation.
    rows: problem in ['hu-5-table', 'hu-6-table', 'hu-7-table'] and truncation == 0.001
    if_differs: null
  - <<: *sizes
    origin: variant
    claim: The numbers of sites of system 8, with a truncation of 0.5%.
    rows: problem == 'hu-8' and truncation == 0.005
    if_differs: null
  - at: Table 5
    claim: System 5, as printed, has a plan of energy 1.1339.
    published: "1.1339"
    data: tables/hu-energy-bounds
    rows: problem == 'hu-5'
    holds: bound <= objective_published
    show: bound
    measure: A proven lower bound on the energy
    if_differs: >-
      The text disagrees with its results. No plan of the printed density can be that low. The
      published energy fits system 6's centres.
  - &energies
    at: Table 5
    claim: The energies of system 6, as printed.
    data: tables/hu-table-5
    rows: problem == 'hu-6'
    each: [problem, level]
    cases: 4
    near: {figure: objective, factor: 1.015}
    measure: The energy
    if_differs: >-
      The text disagrees with its results. The published energies are those of Gaussians with
      sharpness 4, not the printed 3.
  - <<: *energies
    claim: The energies of systems 7 and 8, as printed.
    rows: problem in ['hu-7', 'hu-8']
    cases: 6
    if_differs: null
  - <<: *energies
    origin: variant
    claim: The energies of system 5 at system 6's centres.
    rows: problem == 'hu-5-wide'
    if_differs: null
  - <<: *energies
    origin: variant
    claim: The energies of systems 5 to 7, with sharpness 4.
    rows: problem in ['hu-5-table', 'hu-6-table', 'hu-7-table']
    cases: 11
    if_differs: null
  - at: section 5.6
    origin: variant
    claim: Twenty Sinkhorn sweeps give plans in 2D and 3D that pass our verifier.
    published: not reported
    data: tables/hu-table-5
    each: [problem]
    holds: valid == trials
    show: marginal_error
    measure: The largest mean marginal error of a level
  - at: Table 5
    claim: The energy settles from level to level.
    published: the last change is at most 0.25% (tested at twice that)
    data: tables/hu-table-5
    rows: level > 0 and level == last_level and problem in ['hu-5-wide', 'hu-6', 'hu-7', 'hu-8']
    each: [problem]
    needs: level >= 2
    cases: 4
    at_most: {figure: change, limit: 0.005}
    measure: The last relative change
    if_differs: >-
      Not known. Most of the change is the mesh's own: on system 8 the best known energy rises by
      0.4% at the last level. The published plan comes nearer to it there, and ours does not.
  - at: Figure 9
    claim: The SCE potential, from the duals, converges from level to level.
    published: smooth (read as within 10% of the optimum's range on the finest mesh)
    data: runs/hu-2d-3d
    rows: &pictured problem in ['hu-5-wide', 'hu-6', 'hu-7', 'hu-8']
    each: [problem]
    needs: n_sites > 20000
    cases: 4
    at_most: {figure: err_sce, limit: 0.1}
    measure: The mean deviation over the optimum's range
    if_differs: >-
      Not known. Above level 0 the sampled support leaves the duals nearly free. More sweeps make
      them worse, and spare entries only a little better. The plan's forces give a smooth potential.
  - at: Figure 9
    origin: variant
    claim: The potential recovered from the plan's forces is within 3% of the optimum's range.
    published: not in the paper
    data: tables/hu-potentials
    each: [problem]
    needs: n_sites > 20000
    cases: 8
    holds: forces_error <= 0.03
    show: forces_error
    measure: The mean deviation over the optimum's range, in the first trial
    if_differs: >-
      Not known. It misses only on our own variant of system 7, in a trial whose duals have run
      away. The printed systems all meet it.
  - at: Figure 10
    claim: The maps put in each well as many electrons as its mass holds (systems 5 to 8).
    published: in the figure
    data: tables/hu-maps
    rows: *pictured
    each: [problem]
    cases: 4
    holds: share_in_wells >= 0.9
    show: share_in_wells
    measure: The share of the mass for which they do, in the pictured trial
  - at: Figure 10
    claim: Three electrons in one well of system 8 trisect a sphere around its centre.
    published: 120°
    data: tables/hu-maps
    rows: problem == 'hu-8'
    holds: abs(mean_angle - 120) <= 10
    show: mean_angle
    measure: Their mean angle in degrees, in the pictured trial

  - &law
    at: section 5.7
    claim: KLALM's time grows like K^2.59.
    data: tables/hu-scaling-laws
    rows: mode != 'tuned' and sweep == 'sites' and solver == 'klalm'
    needs: smallest == 90 and largest == 720
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
    measure: The exponent, by the estimated time in dense mode
    if_differs: >-
      It depends on the authors' software. Our iterations grow like K², and each works on K²
      entries. The published law has 84 s at K = 90, against our half a second, so fixed costs
      probably flatten it.
  - <<: *law
    claim: S-KLALM's time grows like K^2.21.
    rows: mode != 'tuned' and sweep == 'sites' and solver == 's-klalm'
    if_differs: >-
      It depends on the authors' software. Our iterations grow like K^1.2, and each works on a
      sample of K^1.5 entries. Fixed costs probably flatten the published law.
  - <<: *law
    claim: KLALM's time grows like the number of electrons to the power 1.31.
    rows: mode != 'tuned' and sweep == 'electrons' and solver == 'klalm'
    needs: smallest == 3 and largest == 48
    if_better: >-
      Not known. The time of our iteration has about the published exponent, but our runs need fewer
      iterations as N grows. The paper gives no counts.
    if_differs: null
  - <<: *law
    claim: S-KLALM's time grows like the number of electrons to the power 1.06.
    rows: mode != 'tuned' and sweep == 'electrons' and solver == 's-klalm'
    needs: smallest == 3 and largest == 48
    if_differs: null
  - at: section 6
    claim: err_obj at the stationary points that KLALM finds falls as the mesh is refined.
    published: falls
    data: levels/slides-refinement
    rows: solver == 'klalm'
    falls: {figure: err_obj, along: n_sites}
    measure: err_obj at the largest K over that at the smallest
