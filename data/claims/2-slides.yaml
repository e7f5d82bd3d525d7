# The claims that only the slides of Hu et al. make (talks of June and August 2023). Their runs
# sample a fixed number of entries, and step by 1/(t+1), as the slides do.
source: Slides of Hu et al.
claims:
  - &cost
    at: June, Table 1
    claim: An iteration of ERALM or KLALM costs K³.
    data: tables/hu-table-1
    rows: entries_published == 'K²' and n_sites == largest
    needs: largest >= 1440
    cases: 2
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
    measure: The exponent
  - <<: *cost
    claim: An iteration of S-ERALM or S-KLALM costs K².
    rows: entries_published == 'n_s' and n_sites == largest
    if_better: >-
      It depends on the authors' software. Our S-KLALM computes its gradient only on the sample, and
      so stays below the slides' bound.

  - at: June, Figure 1
    claim: From a random start, KLALM and S-KLALM reach a low err_obj.
    published: relatively low (read as below 0.1)
    data: runs/slides-local
    rows: n_sites >= 180
    each: [solver, problem, n_sites]
    cases: 24
    at_most: {figure: err_obj, limit: 0.1}
  - &finer
    at: June, Figure 1
    claim: err_obj falls as K grows.
    published: falls
    data: runs/slides-local
    each: [solver, problem]
    cases: 8
    falls: {figure: err_obj, along: n_sites}
    measure: err_obj at the largest K over that at the smallest
  - <<: *finer
    claim: err_sce falls as K grows.
    falls: {figure: err_sce_paper_mean_l1, along: n_sites}
    measure: err_sce_paper_mean_l1 at the largest K over that at the smallest
    if_differs: >-
      This measure is nearly all a constant offset between the two potentials, which S-KLALM's noise
      on coarse meshes partly cancels. Without the offset, its error falls with K on all four systems.
  - &local
    at: June, Figure 1
    claim: S-KLALM is less accurate than KLALM.
    published: worse
    data: runs/slides-local
    each: [problem, n_sites]
    cases: 16
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 's-klalm'}
    measure: err_obj of KLALM over S-KLALM's
  - <<: *local
    claim: S-KLALM takes less time than KLALM.
    published: less
    less: {figure: T_dense, left: solver == 's-klalm', right: solver == 'klalm'}
    measure: The estimated time in dense mode of S-KLALM over KLALM's

  - &refined
    at: June, Figure 3
    claim: At K = 720 the multigrid is more accurate than S-KLALM.
    published: relatively high accuracy
    data: levels/slides-refinement
    rows: n_sites == 720
    less: {figure: err_obj, left: solver == 's-klalm-cmg', right: solver == 's-klalm'}
    measure: err_obj of the multigrid over S-KLALM's
  - <<: *refined
    claim: At K = 720 the multigrid takes less time than KLALM.
    published: short CPU time
    less: {figure: T_dense, left: solver == 's-klalm-cmg', right: solver == 'klalm'}
    measure: The estimated time in dense mode of the multigrid over KLALM's

  - &against
    at: June, Figure 4; August, Figure 1
    claim: err_obj of S-KLALM-CMG is comparable to PALM-CMG's, or better.
    published: ratio at most 1
    data: runs/slides-multigrids
    each: [problem]
    cases: 4
    ratio: &comparable
      {figure: err_obj, left: solver == 's-klalm-cmg', right: solver == 'palm-cmg', target: 1, factor: 3, lower_is_better: true}
    measure: err_obj of S-KLALM-CMG over PALM-CMG's
  - <<: *against
    claim: err_sce of S-KLALM-CMG is comparable to PALM-CMG's, or better.
    ratio: {<<: *comparable, figure: err_sce_paper_mean_l1}
    measure: err_sce_paper_mean_l1 of S-KLALM-CMG over PALM-CMG's
  - <<: *against
    claim: err_sce of S-KLALM-CMG is comparable to S-ERALM-CMG's.
    published: ratio 1
    ratio: {<<: *comparable, figure: err_sce_paper_mean_l1, right: solver == 's-eralm-cmg'}
    measure: err_sce_paper_mean_l1 of S-KLALM-CMG over S-ERALM-CMG's
  - <<: *against
    claim: The time of S-KLALM-CMG is comparable to S-ERALM-CMG's.
    published: ratio 1
    ratio: {<<: *comparable, figure: T, right: solver == 's-eralm-cmg'}
    measure: The time in dense mode of S-KLALM-CMG over S-ERALM-CMG's
    if_better: >-
      It depends on the authors' software. Our S-KLALM works only on its sample, while S-ERALM's
      averaged plan is dense.
  - &scalable
    at: conclusions
    claim: S-KLALM-CMG scales better than PALM-CMG.
    published: the ratio of their times falls with K
    data: levels/slides-multigrids
    needs: n_sites >= 720
    each: [problem]
    cases: 4
    falls: &gaining
      {figure: T, along: n_sites, left: solver == 's-klalm-cmg', right: solver == 'palm-cmg'}
    measure: Its time in dense mode over PALM-CMG's, at the largest K over the smallest
  - <<: *scalable
    claim: S-ERALM-CMG scales better than PALM-CMG.
    falls: {<<: *gaining, left: solver == 's-eralm-cmg'}
    if_differs: >-
      It depends on the authors' software. Our PALM projects exactly with sparse Newton steps, and
      stops after few iterations. S-ERALM needs thousands, each on a dense plan.

  - &law
    at: June, Figure 9; August, Figure 4
    claim: The time of KLALM and S-KLALM grows like K².
    data: tables/slides-scaling-laws
    rows: mode != 'tuned' and sweep == 'sites'
    needs: smallest == 90 and largest == 2880
    cases: 2
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
    measure: The exponent, by the estimated time in dense mode
    if_differs: >-
      It depends on the authors' software. A dense iteration alone takes K², and the iterations grow
      with K too. Fixed costs probably flatten the published law.
  - <<: *law
    at: June, Figure 10; August, Figure 5
    claim: The time of KLALM and S-KLALM grows linearly with the number of electrons.
    rows: mode != 'tuned' and sweep == 'electrons'
    needs: smallest == 3 and largest == 48
    if_differs: >-
      Not known. The time of an iteration is nearly linear, but with the slides' step and sampling
      our S-KLALM needs more iterations as N grows.

  - at: August, (6)
    claim: The penalty βI and βY_j, with β = 1, keeps the electrons apart.
    published: no collisions
    data: runs/hu-choices
    rows: penalty_form == 'slides'
    at_most: {figure: collision_mass, limit: 0.01}
    measure: The collision mass
    if_differs: >-
      The text disagrees with its results. That penalty is too weak at β = 1. The later paper
      weights it by the inverse masses, and then the electrons stay apart.
