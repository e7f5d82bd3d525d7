summary: systems 1 to 4 at all four sizes
seeds: 10
time_limit: 1200
memory_limit_gb: 4
problems:
  - {name: hu-1, size: 90, levels: 0}
  - {name: hu-1, size: 90, levels: 1}
  - {name: hu-1, size: 90, levels: 2}
  - {name: hu-1, size: 90, levels: 3}
  - {name: hu-2, size: 90, levels: 0}
  - {name: hu-2, size: 90, levels: 1}
  - {name: hu-2, size: 90, levels: 2}
  - {name: hu-2, size: 90, levels: 3}
  - {name: hu-3, size: 140, levels: 0}
  - {name: hu-3, size: 140, levels: 1}
  - {name: hu-3, size: 140, levels: 2}
  - {name: hu-3, size: 140, levels: 3}
  - {name: hu-4, size: 140, levels: 0}
  - {name: hu-4, size: 140, levels: 1}
  - {name: hu-4, size: 140, levels: 2}
  - {name: hu-4, size: 140, levels: 3}
