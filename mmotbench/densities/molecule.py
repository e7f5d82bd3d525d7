"""The density of a wavefunction, which can be evaluated anywhere."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.densities.counting import fitting_count
from mmotbench.densities.given import Given, WeightedSites
from mmotbench.densities.nuclei import Nuclei
from mmotbench.densities.quadrature import Quadrature, around_nuclei
from mmotbench.errors import InputError

_TOLERANCE = 1e-3  # of the electrons. The grids are good to about 1e-5.
_SITES_OF_THE_USUAL_GRID = 4096


@dataclass(frozen=True, kw_only=True, eq=False)
class Molecule(Given):
    at: Callable[[Floats], Floats]
    """The density at each row of positions."""
    nuclei: Nuclei
    electrons: float
    """As the calculation states it."""
    remedy: str
    """For a density that does not integrate to that."""

    @cached_property
    def quadrature(self) -> Quadrature:
        with np.errstate(all="ignore"):  # what comes of a NaN or of no density is refused
            return around_nuclei(self.at, self.nuclei)

    @property
    def integral(self) -> float:
        return self.quadrature.integral

    def as_sites(self, size: int) -> WeightedSites:
        """Enough points to cut `size` cells from."""
        cloud = self.quadrature
        if size > _SITES_OF_THE_USUAL_GRID:
            cloud = around_nuclei(self.at, self.nuclei, np.cbrt(size / _SITES_OF_THE_USUAL_GRID))
        return WeightedSites(points=cloud.points, masses=cloud.masses)

    def count_electrons(self, given: int | None) -> tuple[int, str]:
        """With a note on how it was found."""
        stated, found = self.electrons, f"The density integrates to {self.integral:.6g}"
        if not abs(self.integral - stated) <= _TOLERANCE * stated:
            raise InputError(f"{found}, but it should hold {stated:.6g} electrons. {self.remedy}")
        if given is not None:
            return given, found + (
                "." if given == round(stated) else f"; that is scaled to {given}."
            )
        if stated < 1.5:
            raise InputError(f"{found}. Give two or more electrons: with one, W∞ is −U exactly.")
        fit = fitting_count(stated, self.nuclei) if abs(stated - round(stated)) < 0.01 else None
        if fit is None or fit[0] != round(stated):
            neutral = self.nuclei.stated_valence or self.nuclei.all_electrons
            raise InputError(
                f"{found}, which fits neither its neutral atoms ({neutral} electrons) nor an ion. "
                "Check that no occupied orbital is missing, or give the number with --electrons."
            )
        return fit[0], f"Taking {fit[0]} electrons: {fit[1]}. {found}."


def from_orbitals(
    basis_at: Callable[[Floats], Floats], matrix: Floats
) -> Callable[[Floats], Floats]:
    """The density of a density matrix. `basis_at` gives a row for each point."""
    occupations, orbitals = np.linalg.eigh((matrix + matrix.T) / 2)
    used = np.abs(occupations) > 1e-12
    occupations, orbitals = occupations[used], orbitals[:, used]
    return lambda points: (basis_at(points) @ orbitals) ** 2 @ occupations
