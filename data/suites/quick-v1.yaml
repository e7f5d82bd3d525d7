summary: systems 1 to 4 at their smallest published size, and a coarse mesh in 2D and in 3D
seeds: 5
time_limit: 10
memory_limit_gb: 2
problems:
  - {name: hu-1, size: 90}
  - {name: hu-2, size: 90}
  - {name: hu-3, size: 140}
  - {name: hu-4, size: 140}
  - {name: hu-5-wide, size: 16}
  - {name: hu-7, size: 7}
