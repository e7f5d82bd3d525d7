"""The functional on a user's grid, and PySCF's loop on top of it."""

import logging
import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import mmotbench
from benchmarks.error_bars import on_a_line
from tests.oracles import seeds

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[2] / "examples"


def slopes(functional, points, weights, density, change, step):
    """The energy's central difference along the change, and the potential's integral over it."""
    change = density * (change - np.average(change, weights=weights * density))
    _, potential = functional(points, weights, density)
    up, down = (functional(points, weights, density + side * change)[0] for side in (step, -step))
    return (up - down) / (2 * step), (weights * change) @ potential


@settings(max_examples=10)
@given(seeds, st.integers(2, 5), st.sampled_from([None, "wire:0.2"]))
def test_on_a_line_the_potential_is_the_derivative_and_falls_off(seed, electrons, cost):
    x, step = np.linspace(-40, 40, 4001, retstep=True)
    centre = np.random.default_rng(seed).uniform(0, 2)

    def shape(x):
        return np.exp(-((x - centre) ** 2)) + np.exp(-((x + 1) ** 2) / 2)

    density = shape(x) * electrons / (step * shape(x).sum())
    functional = mmotbench.Functional(electrons, cost=cost)
    by_difference, by_potential = slopes(functional, x, step, density, np.tanh(x**2), 1e-2)
    assert by_difference == pytest.approx(by_potential, rel=1e-2)
    energy, potential = functional(x[::-1], step, density[::-1])
    assert potential[[0, -1]] == pytest.approx((electrons - 1) / 40, rel=0.1)
    if cost is None:
        assert energy == pytest.approx(on_a_line(shape, 40, electrons), rel=1e-3)


def test_in_a_plane_the_potential_is_the_derivative_and_a_density_keeps_its_energy():
    x = np.linspace(-5, 5, 81)
    points = np.stack(np.meshgrid(x, x), axis=-1).reshape(-1, 2)
    density = 3 / np.pi * np.exp(-(points**2) @ [0.8, 1.25])
    functional, area = mmotbench.Functional(3, probes=128), (x[1] - x[0]) ** 2
    for step in (1e-2, 1e-4):
        found = slopes(functional, points, area, density, np.tanh(points[:, 0] ** 2), step)
        assert found[0] == pytest.approx(found[1], rel=1e-2)
    assert functional(points, area, density)[0] == functional(points, area, density)[0]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (([0, 1, 2], 1, [1, 1, 1]), "integrates to 3, not to 2"),
        (([0, 1, 2], [1, 1], [1, 1, 0]), "a weight and a density"),
        (([0, 1, 2], 1, [1, np.nan, 1]), "NaN"),
        (([0, 1, 2], 1, [2, -1, 1]), "negative"),
        (([0, 1, 1], 1, [1, 0.5, 0.5]), "different points"),
    ],
)
def test_a_bad_grid_is_named(arguments, complaint):
    with pytest.raises(mmotbench.InputError, match=complaint):
        mmotbench.Functional(2)(*arguments)


def molecule(atoms, basis="cc-pVDZ", **settings):
    gto = pytest.importorskip("pyscf.gto")
    return gto.M(atom=atoms, basis=basis, unit="bohr", verbose=0, **settings)


def test_helium_has_the_energy_of_the_loop_with_the_exact_potential():
    from scipy.linalg import eigh

    from tests.two_electrons import Pair

    helium = molecule("He", "cc-pVTZ")
    radii = np.linspace(0, 10, 20_001)[1:]
    spherical = [place for place, label in enumerate(helium.ao_labels()) if "s" in label]
    basis, block = (
        helium.eval_gto("GTOval", np.outer(radii, [0, 0, 1])),
        np.ix_(spherical, spherical),
    )
    basis, shells = basis[:, spherical], 4 * np.pi * radii**2 * radii[0]
    core, overlap, matrix = helium.RHF().get_hcore()[block], helium.intor("int1e_ovlp")[block], 0
    for _ in range(10):
        levels, orbitals = eigh(core + matrix, overlap)
        orbital = orbitals[:, 0]
        pair = Pair(lambda r, values=(basis @ orbital) ** 2: np.interp(r, radii, values), 10)
        matrix = basis.T @ ((shells * pair.potential(radii))[:, None] * basis)

    found = mmotbench.kohn_sham(helium).run()
    assert found.converged
    assert found.e_tot == pytest.approx(2 * orbital @ core @ orbital + pair.energy(), abs=1e-4)
    assert found.mo_energy[0] == pytest.approx(levels[0], abs=3e-3)


@pytest.mark.parametrize("unrestricted", [False, True])
def test_stretched_hydrogen_is_two_atoms(unrestricted):
    stretched = molecule("H 0 0 0; H 0 0 15")
    found = mmotbench.kohn_sham(stretched, unrestricted=unrestricted).run()
    assert found.converged
    assert found.e_tot == pytest.approx(2 * molecule("H", spin=1).UHF().run().e_tot, abs=2e-3)
    assert found.mulliken_pop(verbose=0)[1] == pytest.approx([0, 0], abs=1e-3)


def test_an_open_shell_that_has_not_converged_says_so(caplog):
    field = mmotbench.kohn_sham(molecule("Li", spin=1), probes=64)
    with caplog.at_level(logging.WARNING):
        field.run(max_cycle=1)
    assert (field.converged, "has not converged" in caplog.text) == (False, True)
    assert field.run(max_cycle=50, level_shift=0.1).converged
    assert field.spin_square()[0] == pytest.approx(0.75)
    with pytest.raises(mmotbench.InputError, match="no forces"):
        field.nuc_grad_method()
    with pytest.raises(mmotbench.InputError, match="One electron"):
        mmotbench.kohn_sham(molecule("H", spin=1))


def test_the_examples_interpolations():
    example = runpy.run_path(str(EXAMPLES / "correlation_energies.py"))
    # From an output of e-fabiano/acmxc.
    exchange, second, strong, w_prime = -17.8916221575, -0.3826886727, -29.2328449451, 28.4040170721
    assert example["isi"](exchange, second, strong, w_prime) == pytest.approx(-0.3599516958, 1e-9)
    span = exchange - strong
    integral = quad(lambda coupling: span / np.sqrt(1 - 4 * second * coupling / span), 0, 1)[0]
    assert example["spl"](exchange, second, strong) == pytest.approx(integral - span)


def test_the_example_of_a_wire_localises_its_electrons_in_a_weak_trap(capsys):
    runpy.run_path(str(EXAMPLES / "quantum_wire.py"))
    assert [line[-7:] for line in capsys.readouterr().out.splitlines()] == ["2 peaks", "4 peaks"]
