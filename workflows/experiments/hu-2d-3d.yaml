title: S-KLALM-CMG in two and three dimensions (Hu et al., section 5.6)
position: 80
keep_solutions: true
tables: [hu-table-5, hu-table-5-distance, hu-maps, hu-potentials]
figures: [hu-figure-9, hu-figure-10]
views: [hu-figure-10-3d]
headings:
  hu-table-5: "Table 5: the energies, level by level"
  hu-table-5-distance: How far Table 5 is from the optimum
  hu-maps: The maps, in numbers
  hu-potentials: The potentials' errors
  hu-figure-9: "Figure 9: the potentials"
  hu-figure-10: "Figure 10: the maps"
  hu-figure-10-3d: The maps in 3D, to turn by hand
shared:
  solver: s-klalm-cmg
series:
  - &five
    scales: [quick, paper]
    problem: hu-5-wide
    levels: {quick: 1, paper: 3}
    trials: {quick: 1}
  - &six
    problem: hu-6
    size: {smoke: 12}
    levels: {smoke: 1, quick: 1, paper: 3}
    options: &planar_cap {max_iterations: {smoke: 40, quick: 1000}}
  - &spatial
    problem: {smoke: hu-8, quick: [hu-7, hu-8], paper: [hu-7, hu-8]}
    size: {smoke: 4}
    levels: {smoke: 1, quick: 1, paper: 2}
    trials: {quick: 1}
    options: &spatial_cap {max_iterations: {smoke: 40, quick: 200}}
  - scales: [quick, paper]
    problem: [hu-5, hu-5-table, hu-6-table]
    levels: {quick: 0, paper: 3}
    trials: {paper: 3}  # this and the next are other readings of the four systems
    options: &brief {max_iterations: {quick: 300}}
  - scales: [quick, paper]
    problem: hu-7-table
    levels: {quick: 0, paper: 2}
    trials: {paper: 3}
    options: *brief

  # Our reading of Figure 9: the paper does not say how long its finer levels ran.
  - <<: [&early {label: stopped early, trials: {quick: 1, paper: 3}}, *five]
    options: {fine_iterations: 20}
  - <<: [*early, *six]
    options: {<<: *planar_cap, fine_iterations: 20}
  - <<: [*early, *spatial]
    scales: [paper]
    options: {fine_iterations: 20}
  # The first trial's maps before any refinement.
  - &unrefined {label: level 0, scales: [quick, paper], problem: hu-5-wide, trials: 1}
  - {<<: *unrefined, problem: hu-6, options: *planar_cap}
  - {<<: *unrefined, problem: [hu-7, hu-8], options: *spatial_cap}
