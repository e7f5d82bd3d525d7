import numpy as np
import pytest
from scipy.integrate import quad

import mmotbench
from mmotbench.meshes.cells import build_meshes
from mmotbench.problems.catalogue.systems import SYSTEMS

FORMULAS = {
    "hu-1": lambda x: np.cos(np.pi * x) + 1,
    "hu-2": lambda x: 2 * np.exp(-6 * (x + 0.5) ** 2) + 1.5 * np.exp(-4 * (x - 0.5) ** 2),
    "hu-3": lambda x: np.exp(-(x**2) / np.sqrt(np.pi)),
    "hu-4": lambda x: sum(np.exp(-4 * (x - c) ** 2) for c in (-2, -1.5, -1, -0.5, 2 / 3, 4 / 3, 2)),
}


@pytest.mark.parametrize("kind", ["equimass", "equisize"])
@pytest.mark.parametrize("name", FORMULAS)
def test_masses_are_the_integrals_of_the_cells_around_the_sites(name, kind):
    density = SYSTEMS[name].density
    (mesh,) = build_meshes(density, kind, 31, 0, truncation=0)
    edges = [density.box[0][0]]
    for midpoint in mesh.points[:, 0]:
        edges.append(2 * midpoint - edges[-1])
    integrals = np.array([quad(FORMULAS[name], *edges[k : k + 2])[0] for k in range(31)])
    assert edges[-1] == pytest.approx(density.box[0][1], abs=1e-12)
    np.testing.assert_allclose(mesh.masses, integrals / integrals.sum(), rtol=1e-10)


@pytest.mark.parametrize("kind", ["equimass", "equisize"])
def test_refining_halves_every_cell(kind):
    density = SYSTEMS["hu-2"].density
    _, coarse, fine = build_meshes(density, kind, 10, 2, truncation=0)
    (direct,) = build_meshes(density, kind, 40, 0, truncation=0)
    np.testing.assert_array_equal(fine.points, direct.points)
    np.testing.assert_allclose(np.bincount(fine.parents, fine.masses), coarse.masses)


def test_truncation_drops_light_cells_and_their_children():
    density = SYSTEMS["hu-1"].density
    coarse, fine = build_meshes(density, "equisize", 90, 1, truncation=0.005)
    assert len(coarse.masses) == 86
    assert fine.masses.sum() == pytest.approx(1)
    assert np.abs(fine.points - coarse.points[fine.parents]).max() == pytest.approx(1 / 180)


# The -table rows and hu-8 are Table 5 of Hu et al.; the others were counted independently.
@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("hu-5", [382]),
        ("hu-5-wide", [434, 1670, 6608, 26328]),
        ("hu-6", [404, 1530, 6074, 24210]),
        ("hu-7", [780, 5748, 44124]),
        ("hu-8", [720, 5272, 40764]),
        ("hu-5-table", [424, 1622, 6410, 25562]),
        ("hu-6-table", [408, 1534, 6068, 24176]),
        ("hu-7-table", [780, 5628, 42936]),
    ],
)
def test_sites_at_every_level(name, counts):
    problem = mmotbench.problem(name, levels=len(counts) - 1)
    assert [mesh.n_sites for mesh in problem.hierarchy()] == counts
