summary: three tiny Coulomb problems
seeds: 1
time_limit: 10
memory_limit_gb: 2
problems:
  - {name: hu-1, size: 18}
  - {name: hu-2, size: 24}
  - {name: hu-5-wide, size: 8}
