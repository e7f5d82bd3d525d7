summary: the series in N of Hu et al., section 5.7, and GenCol's problems
seeds: 5
time_limit: 600
memory_limit_gb: 4
problems:
  - {name: hu-1, size: 144, electrons: 3}
  - {name: hu-1, size: 144, electrons: 6}
  - {name: hu-1, size: 144, electrons: 12}
  - {name: hu-1, size: 144, electrons: 24}
  - {name: hu-1, size: 144, electrons: 48}
  - {name: gencol-ten, size: 100, electrons: 10}
  - {name: gencol-ten-pi, size: 100, electrons: 10}
  - {name: gencol-uniform, size: 20, electrons: 5}
  - {name: gencol-uniform, size: 40, electrons: 10}
  - {name: gencol-uniform, size: 60, electrons: 15}
  - {name: gencol-uniform, size: 80, electrons: 20}
  - {name: gencol-uniform, size: 100, electrons: 25}
  - {name: gencol-uniform, size: 120, electrons: 30}
