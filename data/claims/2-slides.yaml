# The claims that only the slides of Hu et al. make (talks of June and August 2023). Their runs
# sample a fixed number of entries, and step by 1/(t+1), as the slides do.
source: Slides of Hu et al.
claims:
  - &cost
    id: slides-dense-iteration
    at: June, Table 1
    claim: An iteration of ERALM or KLALM costs at most K³.
    data: tables/hu-table-1
    rows: entries_published == 'K²' and n_sites == largest
    needs: largest >= 1440
    cases: 2
    near: {figure: exponent, plus_minus: 0.3, one_sided: true}
    measure: The exponent
  - <<: *cost
    id: slides-sampled-iteration
    claim: An iteration of S-ERALM or S-KLALM costs at most K².
    rows: entries_published == 'n_s' and n_sites == largest

  - id: slides-low-error
    at: June, Figure 1
    claim: From a random start, KLALM and S-KLALM reach a low err_obj.
    published: relatively low (read as below 0.1)
    data: runs/slides-local
    shown_in: figure-slides-local-methods
    rows: n_sites >= 180
    each: [solver, problem, n_sites]
    cases: 24
    at_most: {figure: err_obj, limit: 0.1}
  - &finer
    id: slides-err-obj-falls
    at: June, Figure 1
    claim: err_obj falls as K grows.
    published: falls
    data: runs/slides-local
    shown_in: figure-slides-local-methods
    each: [solver, problem]
    cases: 8
    falls: {figure: err_obj, along: n_sites}
    measure: err_obj at the largest K over that at the smallest
  - <<: *finer
    id: slides-err-sce-falls
    claim: err_sce falls as K grows.
    falls: {figure: err_sce_mean_l1, along: n_sites}
    measure: err_sce (mean L1) at the largest K over that at the smallest
  - &spread
    id: slides-err-obj-spread-falls
    at: June, Figure 1
    claim: The standard error of err_obj falls as K grows.
    published: falls
    data: tables/slides-spread
    each: [solver, problem]
    cases: 8
    at_most: {figure: err_obj_spread, limit: 1}
    measure: The standard error at the largest K over that at the smallest
  - <<: *spread
    id: slides-err-sce-spread-falls
    claim: The standard error of err_sce falls as K grows.
    at_most: {figure: err_sce_mean_l1_spread, limit: 1}
  - &local
    id: slides-sampling-accuracy
    at: June, Figure 1
    claim: S-KLALM is less accurate than KLALM.
    published: worse
    data: runs/slides-local
    shown_in: figure-slides-local-methods
    each: [problem, n_sites]
    cases: 16
    less: {figure: err_obj, left: solver == 'klalm', right: solver == 's-klalm'}
    measure: err_obj of KLALM over S-KLALM's
  - <<: *local
    id: slides-sampling-time
    claim: S-KLALM takes less time than KLALM.
    published: less
    less: {figure: T_dense, left: solver == 's-klalm', right: solver == 'klalm'}
    measure: The estimated time in dense mode of S-KLALM over KLALM's

  - &refined
    id: slides-multigrid-accuracy
    at: June, Figure 3
    claim: At K = 720 the multigrid is more accurate than S-KLALM.
    published: relatively high accuracy
    data: levels/slides-refinement
    shown_in: figure-slides-refinement
    rows: n_sites == 720
    less: {figure: err_obj, left: solver == 's-klalm-cmg', right: solver == 's-klalm'}
    measure: err_obj of the multigrid over S-KLALM's
  - <<: *refined
    id: slides-multigrid-time
    claim: At K = 720 the multigrid takes less time than KLALM.
    published: short CPU time
    less: {figure: T_dense, left: solver == 's-klalm-cmg', right: solver == 'klalm'}
    measure: The estimated time in dense mode of the multigrid over KLALM's

  # err_sce is without the constant offset, which would be most of each method's figure.
  - &against
    id: slides-palm-err-obj
    at: June, Figure 4; August, Figure 1
    claim: err_obj of S-KLALM-CMG is comparable to PALM-CMG's, or better.
    published: ratio at most 1
    data: runs/slides-multigrids
    shown_in: figure-slides-multigrids
    each: [problem]
    cases: 4
    needs: n_sites >= 720
    ratio: &comparable
      {figure: err_obj, left: solver == 's-klalm-cmg', right: solver == 'palm-cmg', target: 1, factor: 2, one_sided: true}
    measure: err_obj of S-KLALM-CMG over PALM-CMG's
    finding: palm
  - <<: *against
    id: slides-palm-err-sce
    claim: err_sce of S-KLALM-CMG is comparable to PALM-CMG's, or better.
    ratio: {<<: *comparable, figure: err_sce_mean_l1}
    measure: err_sce (mean L1) of S-KLALM-CMG over PALM-CMG's
    finding: offset
  - <<: *against
    id: slides-s-eralm-err-sce
    claim: err_sce of S-KLALM-CMG is comparable to S-ERALM-CMG's.
    ratio: {<<: *comparable, figure: err_sce_mean_l1, right: solver == 's-eralm-cmg'}
    measure: err_sce (mean L1) of S-KLALM-CMG over S-ERALM-CMG's
    finding: offset
  - <<: *against
    id: slides-s-eralm-time
    claim: The time of S-KLALM-CMG is comparable to S-ERALM-CMG's.
    published: ratio 1
    ratio:
      {figure: T, left: solver == 's-klalm-cmg', right: solver == 's-eralm-cmg', target: 1, factor: 3, lower_is_better: true}
    measure: The time in dense mode of S-KLALM-CMG over S-ERALM-CMG's
    finding: s-eralm-time
  - &scalable
    id: slides-s-klalm-scales
    at: June, conclusions
    claim: S-KLALM-CMG scales better than PALM-CMG.
    published: the ratio of their times falls with K
    data: levels/slides-multigrids
    shown_in: figure-slides-multigrids
    rows: level > 0  # level 0 does not sample
    needs: n_sites >= 720
    each: [problem]
    cases: 4
    falls: &gaining
      {figure: T, along: n_sites, left: solver == 's-klalm-cmg', right: solver == 'palm-cmg'}
    measure: Its time in dense mode over PALM-CMG's, at the last level over that at level 1
  - <<: *scalable
    id: slides-s-eralm-scales
    claim: S-ERALM-CMG scales better than PALM-CMG.
    falls: {<<: *gaining, left: solver == 's-eralm-cmg'}

  - &law
    id: slides-sites-law
    at: June, Figure 9; August, Figure 4
    claim: The time of KLALM and S-KLALM grows like K².
    data: tables/slides-scaling-laws
    rows: mode != 'tuned' and sweep == 'sites'
    needs: smallest == 90 and largest == 2880
    cases: 2
    near: {figure: exponent, plus_minus: 0.3, lower_is_better: true}
    measure: The exponent, by the estimated time in dense mode
    finding: klalm-time
  - <<: *law
    id: slides-electrons-law
    at: June, Figure 10; August, Figure 5
    claim: The time of KLALM and S-KLALM grows linearly with the number of electrons.
    rows: mode != 'tuned' and sweep == 'electrons'
    needs: smallest == 3 and largest == 48
    finding: electrons
