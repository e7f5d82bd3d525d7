title: W∞ of small molecules, and of H₂ as it dissociates
position: 307
tables: [molecules, h2-dissociation]
figures: [h2-dissociation]
headings:
  molecules: W∞ of five molecules
  h2-dissociation: The dissociation curve of H₂
extrapolate: true
shared:
  solver: multiscale
  trials: 1
  size: {smoke: 128, quick: 512, paper: 2048}
series:
  - problem:
      smoke: molecule-lih
      quick: [molecule-lih, molecule-h2o, molecule-nh3, molecule-ch4, molecule-n2]
      paper: [molecule-lih, molecule-h2o, molecule-nh3, molecule-ch4, molecule-n2]
    options: {tol: {smoke: 5.0e-2, quick: 5.0e-3, paper: 5.0e-3}}
  - problem:
      smoke: molecule-h2-142
      quick: &bonds
        [molecule-h2-100, molecule-h2-142, molecule-h2-202, molecule-h2-300, molecule-h2-400, molecule-h2-602]
      paper: *bonds
    options: {tol: 1.0e-4}
