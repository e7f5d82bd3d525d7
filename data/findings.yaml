# Each difference from the papers, once. A claim names its finding, and docs/scorecard.md has the rules.
densities:
  title: Table 5 of Hu et al. is not about the printed densities
  kind: text
  account: >-
    No plan of system 5 as printed can have the published energy. Gaussians of sharpness 4 in place
    of 3, and for system 5 the centres of system 6, give every published number of sites of systems
    5 to 7, and their energies to 0.5%. System 8 needs a truncation of 0.5% in place of 0.1%.
  shown_in: [table-hu-truncation, table-hu-energy-bounds, table-hu-table-5]
division:
  title: S-KLALM is robust to σ only if it divides by p* once
  kind: text
  account: >-
    As printed, it divides in every iteration, and its error is then over twenty times larger at
    σ = 256 than at 1. Dividing once gives the flat curve of Figure 3. Both give the errors of Table 4.
  shown_in: [figure-hu-figure-3, table-hu-table-4]
entropy-weight:
  title: Our S-ERALM has a smaller λ, and is more accurate
  kind: ours
  account: >-
    The paper does not say which shift of the dual goes into (5.5). With ours, err_obj is up to ten
    times below Table 3, and S-ERALM is still ahead of S-KLALM at K = 720. With six times our λ,
    S-KLALM has caught up, and err_obj is the published one for all but γ = 0.999. There the duals
    run away through (5.5): a constant λ gives the published err_obj, though not the err_sce.
  shown_in: [table-hu-table-3, table-hu-larger-weight]
long-levels:
  title: In 2D and 3D, the duals drift during long fine levels
  kind: ours
  account: >-
    The paper does not say how long its finer levels ran. Run to our stopping rule, their duals end
    far from the optimum's potential. Stopped after 20 iterations, they are within 4% of its range
    on all four systems. System 8's last energy, which is 0.6% above Table 5, then comes within 0.5%.
  shown_in: [figure-hu-figure-9, table-hu-potentials]
offset:
  title: The slides' multigrids have a like err_sce only with its offset
  kind: ours
  account: >-
    We judge err_sce with both potentials shifted to the minimum 0. The median of S-KLALM-CMG is then
    2 to 11 times that of the other two. By the convention that we infer the authors to have used,
    a constant offset is nearly all of the error, and the three are within 6% of each other.
  shown_in: [table-slides-multigrids]
stalls:
  title: GenCol stalls short of the optimum in some runs
  kind: ours
  account: >-
    Only active columns breed, and we count a weight of at most 1e-11 as none. At a degenerate vertex
    no child of those may gain, which happens in 5 of 30 runs. If the basic columns of weight 0
    then breed too, all 30 reach the optimum.
  shown_in: [table-gencol-table-1]
s-eralm-time:
  title: Our S-KLALM-CMG takes far less time than S-ERALM-CMG
  kind: implementation
  account: >-
    It takes 2% to 5% of the time, where the slides call the two comparable. Their iterations are
    about as many, but each of ours works only on the support that was sampled once.
  shown_in: [table-slides-multigrids]
palm:
  title: Our PALM is as accurate as KLALM, or more
  kind: unknown
  account: >-
    It stops after a few hundred iterations, but at a good point. KLALM's err_obj is 0.9 to 5 times
    PALM's, and that of S-KLALM-CMG is 2 to 3 times PALM-CMG's. The authors project with other code
    than ours, but no run shows that this is the reason.
  shown_in: [figure-hu-figure-8, table-slides-multigrids]
klalm-time:
  title: In dense mode, our KLALM's time grows faster than published
  kind: unknown
  account: >-
    Its iterations grow like K^1.9 and the time of each like K^2.4, where the paper has K^2.59 for
    their product. So it also takes 4 to 13 times longer beside S-KLALM than in Table 4. The paper
    gives no iteration counts to compare with. With our acceleration the exponent is 2.5.
  shown_in: [table-hu-scaling-laws, table-hu-table-4, table-slides-scaling-laws]
electrons:
  title: The times grow with the electrons at other rates
  kind: unknown
  account: >-
    KLALM's grows more slowly than in the paper, and S-KLALM's faster than on the slides. Both rest
    much on N = 48, which has three sites an electron: without it, KLALM's exponent is 1.2, and
    within the band of the published 1.31.
  shown_in: [table-hu-scaling-laws, table-slides-scaling-laws]
early-sample:
  title: Sampling at t̂ = 5 does not help S-KLALM at K = 720
  kind: unknown
  account: >-
    From the same start, it lowers err_obj up to K = 360 and raises it by a fifth at 720. Sampling at
    t̂ = 10 helps at every size. The paper does not give its start, and the other one that we tried
    does worse.
  shown_in: [figure-hu-figure-2, table-hu-choices]
sweeps:
  title: S-KLALM's subproblems take all 20 Sinkhorn sweeps
  kind: unknown
  account: >-
    KLALM and the multigrid do stop after 6 to 10, but on S-KLALM's sample the sweeps do not reach
    their tolerance within the cap. The paper gives no counts.
  shown_in: [table-hu-table-4]
sinkhorn-race:
  title: At ε = 0.001, Sinkhorn is slower than ARBCD on three of eight datasets
  kind: unknown
  account: >-
    On five the two are within a factor of 3, as Xie et al. say. On datasets 2, 7 and 8, where
    Sinkhorn needs the most sweeps, it takes 5 to 14 times as long. Their general LP solver is
    MATLAB's and ours is HiGHS, but no run shows that this is the reason.
  shown_in: [table-xie-against-sinkhorn, figure-xie-figure-2]
