title: Atoms on adaptive meshes, against their published energies
position: 300
tables: [atoms]
figures: [atoms-convergence]
headings:
  atoms: The atoms' brackets, mesh by mesh
  atoms-convergence: The mesh's error against its size
shared:
  solver: multiscale
  trials: 1
  options: {tol: 1.0e-4}
series:
  - problem: {smoke: atom-he, quick: [atom-bohr, atom-he], paper: [atom-bohr, atom-he]}
    size: {smoke: [16, 32], quick: [64, 256, 512, 4096], paper: [64, 128, 256, 512, 1024, 2048, 4096, 32768]}
  - scales: [quick, paper]
    problem: atom-be
    size: {quick: [64, 128, 256], paper: [64, 128, 256, 512, 1024, 2048, 4096]}
    options: {tol: 1.0e-3}
