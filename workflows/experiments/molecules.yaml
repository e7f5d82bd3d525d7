title: W∞ and W′∞ of small molecules, and H₂ as it dissociates
about: >-
  How the estimates are made: the electrons of the mesh's plan leave their sites, and lower their
  repulsion while they keep the density's means of up to 1024 smooth probes. The multipliers of those
  constraints make a smooth potential. W∞ is their energy less U, and W′∞ comes from the frequencies
  at which they vibrate in that potential.

  How the error bars are made: too few probes put the energy too low, so the bar of W∞ has half the
  change from a run with a quarter as many. Electrons caught in shallow minima put it too high, so it
  also has how far the lowest 2.5% of the configurations lie below their mean. The bar of W′∞ has the
  whole of that change, twice its standard error, and the energy's relative bar plus 0.1%. Neither is
  a bound. The manual's page of results says how often they cover a closed form.
position: 307
tables: [molecules, h2-dissociation, h2-kohn-sham]
figures: [h2-dissociation, h2-kohn-sham]
headings:
  molecules: W∞ and W′∞ of five molecules
  h2-dissociation: W∞ of H₂ as it dissociates
  h2-kohn-sham: The Kohn–Sham dissociation curve of H₂
extrapolate: true
shared:
  solver: multiscale
  trials: 1
  size: {smoke: 128, quick: 240, paper: 2048}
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
