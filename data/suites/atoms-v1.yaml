summary: the three atoms at 512 and 4096 sites
seeds: 3
time_limit: 10
memory_limit_gb: 2
problems:
  - {name: atom-bohr, size: 512}
  - {name: atom-bohr, size: 4096}
  - {name: atom-he, size: 512}
  - {name: atom-he, size: 4096}
  - {name: atom-be, size: 512}
  - {name: atom-be, size: 4096}
