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
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
  - <<: *cost
    claim: An iteration of S-ERALM or S-KLALM costs K².
    rows: entries_published == 'n_s' and n_sites == largest

  - at: June, Figure 1
    claim: From a random start, KLALM and S-KLALM reach a low err_obj.
    published: relatively low (read as below 0.1)
    data: runs/slides-local
    rows: n_sites >= 180
    holds: err_obj < 0.1
    show: err_obj
  - &finer
    at: June, Figure 1
    claim: err_obj falls as K grows.
    published: falls
    data: runs/slides-local
    rows: mode == 'tuned'
    each: [problem, solver]
    falls: {figure: err_obj, along: n_sites}
  - <<: *finer
    claim: err_sce falls as K grows.
    falls: {figure: err_sce_mean_l1, along: n_sites}
  - at: June, Figure 1
    claim: S-KLALM is less accurate than KLALM.
    published: worse
    data: runs/slides-local
    rows: mode == 'tuned'
    each: [problem, n_sites]
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 's-klalm'}
  - at: June, Figure 1
    claim: S-KLALM takes less time than KLALM.
    published: less
    data: runs/slides-local
    rows: mode != 'tuned'
    each: [problem, n_sites]
    less: {figure: T, left: solver == 's-klalm', right: solver == 'klalm'}

  - at: June, Figure 3
    claim: At K = 720 the multigrid is more accurate than S-KLALM.
    published: relatively high accuracy
    data: levels/slides-refinement
    rows: n_sites == 720
    less: {figure: err_obj, left: solver == 's-klalm-cmg', right: solver == 's-klalm'}
  - at: June, Figure 3
    claim: At K = 720 the multigrid takes less time than KLALM (both tuned).
    published: short CPU time
    data: levels/slides-refinement
    rows: n_sites == 720
    less: {figure: T, left: solver == 's-klalm-cmg', right: solver == 'klalm'}

  - &against
    at: June, Figure 4; August, Figure 1
    claim: err_obj of S-KLALM-CMG is comparable to PALM-CMG's, or better.
    published: ratio at most 1
    data: runs/slides-multigrids
    each: [problem]
    ratio: &comparable
      {figure: err_obj, left: solver == 's-klalm-cmg', right: solver == 'palm-cmg', target: 1, factor: 3, lower_is_better: true}
  - <<: *against
    claim: err_sce of S-KLALM-CMG is comparable to PALM-CMG's, or better.
    ratio: {<<: *comparable, figure: err_sce_mean_l1}
  - <<: *against
    claim: err_sce of S-KLALM-CMG is comparable to S-ERALM-CMG's.
    published: ratio 1
    ratio: {<<: *comparable, figure: err_sce_mean_l1, right: solver == 's-eralm-cmg'}
  - <<: *against
    claim: The time of S-KLALM-CMG is comparable to S-ERALM-CMG's.
    published: ratio 1
    ratio: {<<: *comparable, figure: T, right: solver == 's-eralm-cmg'}
  - at: conclusions
    claim: The sampled multigrids scale better than PALM-CMG.
    published: the ratio of times falls with K
    data: levels/slides-multigrids
    needs: n_sites >= 720
    each: [problem]
    falls: {figure: T, along: n_sites, left: solver != 'palm-cmg', right: solver == 'palm-cmg'}

  - &law
    at: June, Figure 9; August, Figure 4
    claim: The time of KLALM and S-KLALM grows like K².
    data: tables/slides-scaling-laws
    rows: mode != 'tuned' and sweep == 'sites'
    needs: largest >= 720
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
  - <<: *law
    at: June, Figure 10; August, Figure 5
    claim: The time of KLALM and S-KLALM grows linearly with the number of electrons.
    rows: mode != 'tuned' and sweep == 'electrons'
    needs: largest >= 24

  - at: August, (6)
    claim: The penalty βI and βY_j, with β = 1, keeps the electrons apart.
    published: no collisions
    data: runs/hu-choices
    rows: penalty_form == 'slides'
    holds: collision_mass <= 0.01
    show: collision_mass
