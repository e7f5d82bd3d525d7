summary: every family, on 100 to 44,124 sites
seeds: 3
time_limit: 60
memory_limit_gb: 2
problems:
  - {name: hu-1, size: 90, levels: 3}
  - {name: hu-4, size: 140, levels: 3}
  - {name: hu-2, size: 90, levels: 6}
  - {name: hu-6, size: 30, levels: 1}
  - {name: hu-5-wide, size: 30, levels: 3}
  - {name: hu-6, size: 30, levels: 3}
  - {name: hu-7, size: 12, levels: 0}
  - {name: hu-7, size: 12, levels: 2}
  - {name: hu-8, size: 10, levels: 2}
  - {name: hu-1, size: 144, electrons: 48}
  - {name: hu-6, size: 30, levels: 2, electrons: 24}
  - {name: gencol-ten, size: 100, electrons: 10}
  - {name: gencol-uniform, size: 120, electrons: 30}
  - {name: atom-ne, size: 512}
  - {name: atom-ne, size: 16384}
  - {name: atom-ar, size: 8192}
  - {name: atom-kr, size: 2048}
  - {name: atom-xe, size: 2048}
  - {name: molecule-lih, size: 512}
  - {name: molecule-h2o, size: 2048}
