title: Proven brackets for atoms up to xenon
position: 305
tables: [heavy-atoms, atoms-strong-limit]
figures: [heavy-atoms]
headings:
  heavy-atoms: Brackets, gaps and times of the atoms
  atoms-strong-limit: W∞ and W′∞ of the atoms
extrapolate: true
shared:
  solver: multiscale
  trials: 1
  options: {tol: {smoke: 5.0e-2, quick: 5.0e-3, paper: 5.0e-3}}
series:
  - problem:
      smoke: [atom-he, atom-be]
      quick: [atom-he, atom-be, atom-ne, atom-ar, atom-kr]
      paper: [atom-he, atom-be, atom-ne, atom-ar, atom-kr, atom-xe]
    size: {smoke: 128, quick: 240, paper: 2048}  # under 256 sites get half the probes
