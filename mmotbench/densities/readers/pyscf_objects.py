"""The density of a PySCF calculation. Only the objects' own methods are called."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mmotbench.arrays import Floats
from mmotbench.densities.molecule import Molecule, from_orbitals
from mmotbench.densities.nuclei import Nuclei
from mmotbench.errors import InputError

_USAGE = "Call from_pyscf(mean_field), or from_pyscf(mol, density_matrix)."
_IN_ATOMIC_ORBITALS = (
    "Give the density matrix of both spins in the basis of atomic orbitals: from one in molecular "
    "orbitals, that is C @ matrix @ C.T."
)


def read_pyscf(calculation: Any, density_matrix: ArrayLike | None) -> Molecule:
    molecule, notes = getattr(calculation, "mol", calculation), []
    if not hasattr(molecule, "eval_gto"):
        raise InputError(f"A {type(calculation).__name__} is no PySCF calculation. {_USAGE}")
    if hasattr(molecule, "lattice_vectors"):
        raise InputError("This is a periodic cell, but W∞ here is of a finite system. Use a Mole.")
    if density_matrix is None:
        if not hasattr(calculation, "get_occ"):  # a correlated method's matrix is in other orbitals
            raise InputError(f"A {type(calculation).__name__} is no mean field. {_USAGE}")
        if calculation.mo_coeff is None:
            raise InputError("The mean field has no orbitals yet. Call its run() first.")
        if not calculation.converged:
            notes.append("The mean field has not converged.")
        density_matrix = calculation.make_rdm1()
    molecule = molecule.copy()  # a scan changes its molecule in place
    charges = molecule.atom_charges()
    numbers = charges + [molecule.atom_nelec_core(atom) for atom in range(molecule.natm)]
    matrix = _both_spins(np.asarray(density_matrix), molecule.nao_nr())
    return Molecule(
        at=from_orbitals(lambda points: molecule.eval_gto("GTOval", points), matrix),
        nuclei=Nuclei(numbers, charges.astype(float), molecule.atom_coords()),
        electrons=molecule.nelectron,
        remedy=_IN_ATOMIC_ORBITALS,
        notes=notes,
    )


def _both_spins(matrix: np.ndarray, size: int) -> Floats:
    if matrix.dtype.kind not in "iufc" or not np.isfinite(matrix).all():
        raise InputError(f"The density matrix must hold finite numbers. {_IN_ATOMIC_ORBITALS}")
    if matrix.shape == (2, size, size):
        return matrix.sum(axis=0).real
    if matrix.shape == (2 * size, 2 * size):  # of spin orbitals
        return (matrix[:size, :size] + matrix[size:, size:]).real
    if matrix.shape != (size, size):
        raise InputError(
            f"The density matrix has the shape {matrix.shape}, but the basis has {size} functions. "
            f"{_IN_ATOMIC_ORBITALS}"
        )
    return matrix.real
