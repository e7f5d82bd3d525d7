import numpy as np
import pytest
from scipy.integrate import trapezoid

from mmotbench.problems.catalogue.atoms import ATOMS

# From the reference data of jaxsce.
HARTREE_ENERGIES = {"ne": 66.1358684, "ar": 231.6053030, "kr": 1172.3241277, "xe": 2878.6227420}


@pytest.mark.parametrize("element", HARTREE_ENERGIES)
def test_a_stored_density_has_its_electrons_and_the_published_hartree_energy(element):
    atom = ATOMS[f"atom-{element}"]
    radii, values, inside = atom.density().profile
    assert inside[-1] == pytest.approx(atom.electrons, rel=1e-6)
    hartree = trapezoid(inside * 4 * np.pi * radii * values, radii)
    assert hartree == pytest.approx(HARTREE_ENERGIES[element], rel=1e-6)
