title: KLALM, S-KLALM and S-KLALM-CMG on the 1D systems (Hu et al., section 5.5)
position: 70
guests_like: s-klalm-cmg
estimate: [klalm, s-klalm, s-klalm-cmg]
tables: [hu-table-4]
headings:
  hu-table-4: "Table 4: errors and times on the finest meshes"
shared:
  options:
    max_iterations: {smoke: 200}
series:
  - &three
    problem: {smoke: hu-1, quick: [hu-1, hu-2], paper: [hu-1, hu-2]}
    size: {smoke: 24, quick: 720, paper: 720}
    tolerance: {value: 1.0e-3, at_size: 90}
    solver: [klalm, s-klalm]
  - <<: *three
    solver: s-klalm
    options: {divide: once}
  - <<: *three
    solver: s-klalm-cmg
    size: {smoke: 12, quick: 90, paper: 90}
    levels: {smoke: 1, quick: 3, paper: 3}

  - &seven
    scales: [quick, paper]
    problem: [hu-3, hu-4]
    size: {quick: 140, paper: 1120}
    tolerance: {value: 1.0e-3, at_size: 140}
    solver: [klalm, s-klalm]
  - <<: *seven
    solver: s-klalm-cmg
    size: {quick: 70, paper: 140}
    levels: {quick: 1, paper: 3}
