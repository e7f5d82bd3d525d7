title: The cost of one iteration (Hu et al., section 3.5, and the June slides)
position: 2
trace: true
tables: [hu-table-1]
headings:
  hu-table-1: "Table 1: the entries and the time of an iteration"
shared:
  problem: hu-1
  size: {smoke: [18, 24, 30], quick: [180, 360], paper: [360, 720, 1440, 2880]}
  options: {max_iterations: 16, tol: 0}
series:
  - solver: [eralm, s-eralm]
  - solver: [klalm, s-klalm]
    options: {live_entries: false}
  - &larger {scales: [quick], size: 1440, solver: s-eralm}
  - {<<: *larger, solver: s-klalm, options: {live_entries: false}}
  - {<<: *larger, solver: eralm, trials: 2, options: {max_iterations: 8}}
  - {<<: *larger, solver: klalm, trials: 2, options: {max_iterations: 8, live_entries: false}}
