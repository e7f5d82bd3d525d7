"""The smooth potential, W′∞, and what a held electron gives."""

import json
import logging

import numpy as np
import pytest

import mmotbench
from benchmarks.smooth_potential import errors
from mmotbench.cli.main import app

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("name", "dimension"), [("gaussian", 3), ("exponential", 2)])
def test_two_electrons_have_their_closed_forms(name, dimension):
    off = {key: abs(size) for key, size in errors(name, dimension, size=512).items()}
    assert off["U"] < 1e-3
    assert off["W′∞"] < min(5e-3, off["its bar"])
    assert off["potential"] < 1e-3
    assert off["its constant"] < min(3e-3, off["their bar"])
    assert off["r·v at 100"] < 1e-2
    assert max(off["energy density"], off["response"]) < 2e-2


@pytest.fixture(scope="module")
def lithium_hydride():
    problem = mmotbench.problem("molecule-lih", size=128)
    result = mmotbench.solve(problem, "multiscale", tol=1e-2, certificate=False)
    return problem, result, mmotbench.extrapolate(problem, result)


def test_the_energy_density_of_four_electrons_integrates_to_w_infinity(lithium_hydride):
    *_, found = lithium_hydride
    fine = mmotbench.problem("molecule-lih", size=256)
    held = found.held_at(fine.points)
    assert held.others.shape == (256, 3, 3)
    assert 4 * fine.masses @ held.energy_density == pytest.approx(found.w_infinity, rel=2e-2)
    assert found.held_at(np.empty((0, 3))).others.shape == (0, 3, 3)


def test_a_result_with_the_estimate_writes_and_draws_its_potential(lithium_hydride, tmp_path):
    problem, result, found = lithium_hydride
    whole = found.added_to(result)
    mmotbench.save_potential(tmp_path / "v.csv", problem, whole)
    written = np.loadtxt(tmp_path / "v.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(written[:, 3], found.potential(written[:, :3]), rtol=1e-6)
    drawn = [mmotbench.plot(problem, given)._repr_png_() for given in (result, whole)]
    assert drawn[0] != drawn[1]
    assert json.loads(whole.to_json())["continuum"]["w_prime_error"] == found.w_prime_error
    assert found.lieb_oxford_ratio == pytest.approx(whole.lieb_oxford_ratio)
    with pytest.raises(mmotbench.InputError, match="3 finite coordinates"):
        found.potential([[1, 2]])


def test_an_error_can_be_asked_for_and_one_out_of_reach_is_said_to_be(
    lithium_hydride, caplog, monkeypatch
):
    problem, result, _ = lithium_hydride
    few = {"_CHEAP": 64, "usual_count": lambda *_: 64, "probe_counts": lambda _: [64, 128, 256]}
    for name, value in few.items():
        monkeypatch.setattr(f"mmotbench.physics.probing.{name}", value)
    usual = mmotbench.extrapolate(problem, result)
    with caplog.at_level(logging.WARNING):
        finer = mmotbench.extrapolate(problem, result, error=1e-6)
    assert (finer.probes > usual.probes, finer.error < usual.error) == (True, True)
    assert "above the 1e-06 that was asked for" in caplog.text
    with pytest.raises(mmotbench.InputError, match="above 0"):
        mmotbench.extrapolate(problem, error=0)


def test_a_line_has_the_meshs_potential_and_no_held_electron():
    found = mmotbench.extrapolate(mmotbench.problem("hu-1", size=30, levels=2))
    assert 1e4 * found.potential([1e4]) == pytest.approx(2, rel=1e-3)
    assert found.w_prime_infinity is None
    with pytest.raises(mmotbench.InputError, match="no smooth potential"):
        found.held_at([0])


def test_several_problems_give_one_table_and_a_refusal_stops_no_other(capsys):
    words = ["solve", "molecule-h2-142", "missing.molden", "molecule-h2-400", "--size", "128"]
    assert app([*words, "--extrapolate"], standalone_mode=False) == 2
    said = capsys.readouterr()
    heading, *rows = said.out.splitlines()
    assert ("W′∞" in heading, [row.count("±") for row in rows]) == (True, [3, 3])
    assert "missing.molden" in said.err
    with pytest.raises(mmotbench.InputError, match="for one problem"):
        app([*words, "--out", "plan.npz"], standalone_mode=False)
