summary: the five problems at every level of Table 5
seeds: 3
time_limit: 1800
memory_limit_gb: 4
problems:
  - {name: hu-5, size: 30, levels: 0}
  - {name: hu-5, size: 30, levels: 1}
  - {name: hu-5, size: 30, levels: 2}
  - {name: hu-5, size: 30, levels: 3}
  - {name: hu-5-wide, size: 30, levels: 0}
  - {name: hu-5-wide, size: 30, levels: 1}
  - {name: hu-5-wide, size: 30, levels: 2}
  - {name: hu-5-wide, size: 30, levels: 3}
  - {name: hu-6, size: 30, levels: 0}
  - {name: hu-6, size: 30, levels: 1}
  - {name: hu-6, size: 30, levels: 2}
  - {name: hu-6, size: 30, levels: 3}
  - {name: hu-7, size: 12, levels: 0}
  - {name: hu-7, size: 12, levels: 1}
  - {name: hu-7, size: 12, levels: 2}
  - {name: hu-8, size: 10, levels: 0}
  - {name: hu-8, size: 10, levels: 1}
  - {name: hu-8, size: 10, levels: 2}
