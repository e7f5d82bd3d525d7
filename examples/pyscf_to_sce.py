"""From PySCF to the SCE energy of helium, and of H₂ as it dissociates.

pip install -e ".[pyscf]"
python examples/pyscf_to_sce.py
"""

import numpy as np
from pyscf import fci, gto, scf

import mmotbench


def sce_energy(molecule: gto.Mole, density_matrix: np.ndarray) -> mmotbench.Continuum:
    return mmotbench.extrapolate(mmotbench.from_pyscf(molecule, density_matrix))


helium = gto.M(atom="He", basis="aug-cc-pVQZ", verbose=0)
found = sce_energy(helium, scf.RHF(helium).run().make_rdm1())
print(f"He: {found.energy:.5f} ± {found.error:.5f} hartree")

# Hartree–Fock is wrong for a stretched bond, so these densities are from full CI.
print("H₂: distance (bohr), SCE energy (hartree), and 1 / distance, which it approaches")
for distance in (1.0, 1.4, 2.0, 3.0, 5.0, 8.0):
    h2 = gto.M(atom=f"H 0 0 0; H 0 0 {distance}", unit="bohr", basis="cc-pVDZ", verbose=0)
    field = scf.RHF(h2).run()
    full_ci = fci.FCI(field)
    in_orbitals = full_ci.make_rdm1(full_ci.kernel()[1], h2.nao, h2.nelec)
    found = sce_energy(h2, field.mo_coeff @ in_orbitals @ field.mo_coeff.T)
    print(f"{distance:4.1f}  {found.energy:.5f} ± {found.error:.5f}  {1 / distance:.5f}")
