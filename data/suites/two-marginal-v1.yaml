summary: the eight datasets of Xie et al.
seeds: 5
time_limit: 300
memory_limit_gb: 4
problems:
  - {name: xie-1, size: 200}
  - {name: xie-2, size: 1000}
  - {name: xie-3, size: 1000}
  - {name: xie-4, size: 1000}
  - {name: xie-5, size: 1000}
  - {name: xie-6, size: 1000}
  - {name: xie-7, size: 1000}
  - {name: xie-8, size: 1000}
