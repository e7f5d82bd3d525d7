"""Files that can be read in a wrong way give the clean file's result, or a refusal."""

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import mmotbench
from mmotbench.densities.readers import delimited
from mmotbench.densities.readers.cube import read_cube
from mmotbench.densities.readers.tables import read_table

pytestmark = pytest.mark.slow

BOHR = 0.529177210903  # in ångström
EXPONENTIAL = 0.3391805  # the SCE energy of two electrons in exp(−2r)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("doubts") / "density.cube"


def write(path, values, step, atoms, origin=(0, 0, 0), title="density", unit=1.0):
    """`atoms` has rows of an atomic number, a charge and a position. Lengths are times `unit`."""

    def line(first, numbers):
        return f"{first} " + " ".join(f"{x:.8f}" for x in numbers)

    lines = [title, "", line(len(atoms), unit * np.array(origin))]
    lines += map(line, values.shape, unit * step * np.eye(3))
    lines += [line(z, [charge, *unit * np.array(at)]) for z, charge, at in atoms]
    path.write_text("\n".join([*lines, *map("{:.6e}".format, values.ravel())]) + "\n")
    return path


def distances(count, step, centre, periodic=False):
    offsets = step * np.indices((count,) * 3).transpose(1, 2, 3, 0) - centre
    if periodic:
        offsets -= count * step * np.round(offsets / (count * step))
    return np.linalg.norm(offsets, axis=-1)


def gaussian(electrons, centre=(5, 5, 5), periodic=False):
    return electrons * np.exp(-(distances(20, 0.5, centre, periodic) ** 2)) / np.pi**1.5


def exponential(path, margin, step=0.25, electrons=2, number=2):
    count = round(2 * margin / step)
    centre = np.full(3, (count - 1) * step / 2)
    values = electrons / np.pi * np.exp(-2 * distances(count, step, centre))
    return write(path, values, step, [(number, 0, centre)])


def spread(problem):
    offsets = problem.points - problem.masses @ problem.points
    return problem.masses @ (offsets**2).sum(axis=1)


def notes(problem):
    return " ".join(problem.source.notes)


def energy(problem):
    return mmotbench.solve(problem, tol=1e-4, certificate=False).upper_bound


@settings(max_examples=15)
@given(st.tuples(*[st.integers(0, 19)] * 3), st.booleans(), st.sampled_from([0, 1.4, 3]))
def test_a_molecule_is_unwrapped_wherever_it_lies_in_its_cell(path, shift, repeated_faces, bond):
    values = sum(gaussian(1, (5 + x, 5, 5.2), periodic=True) for x in (-bond / 2, bond / 2))
    clean = mmotbench.problem(write(path, values, 0.5, []), size=64)
    moved = np.pad(np.roll(values, shift, (0, 1, 2)), (0, int(repeated_faces)), "wrap")
    problem = mmotbench.problem(write(path, moved, 0.5, []), size=64)
    assert problem.electrons == 2
    assert spread(problem) == pytest.approx(spread(clean), rel=0.01)


def test_the_potential_of_a_wrapped_atom_comes_back_on_the_files_grid(path, tmp_path):
    written = []
    for centre in (5, 0):
        problem = mmotbench.problem(write(path, gaussian(2, centre, True), 0.5, []), size=256)
        mmotbench.save_potential(tmp_path / "v.cube", problem, mmotbench.solve(problem).solution)
        written.append(read_cube(tmp_path / "v.cube"))
    assert "unwrapped" in notes(problem)
    assert written[1].origin.tolist() == [0, 0, 0]
    np.testing.assert_allclose(np.roll(written[1].masses, 10, (0, 1, 2)), written[0].masses, 0.05)


def test_fragments_far_apart_in_a_tight_box_are_not_unwrapped(path):
    offsets = 0.25 * np.indices((64, 24, 24)).transpose(1, 2, 3, 0)
    atoms = [(1, 0, np.array([x, 2.875, 2.875])) for x in (2.875, 12.875)]
    values = sum(np.exp(-2 * np.linalg.norm(offsets - at, axis=-1)) / np.pi for *_, at in atoms)
    assert energy(mmotbench.problem(write(path, values, 0.25, atoms), size=64)) == pytest.approx(
        0.1, rel=0.05
    )


@pytest.mark.parametrize("kind", ["crystal", "uniform", "slab"])
def test_a_density_that_fills_its_cell_is_refused(path, kind):
    x, y, z = np.cos(2 * np.pi * np.indices((12,) * 3) / 12)
    values = {"crystal": 4 + x + y + z, "uniform": 1 + 0 * x, "slab": (2 + x * y) * np.exp(-6 * z)}
    write(path, 8 * values[kind] / values[kind].sum() / 0.125, 0.5, [(14, 4, (0, 0, 0))] * 2)
    with pytest.raises(mmotbench.InputError, match=r"solid.*--assume whole-box"):
        mmotbench.problem(path, electrons=8)
    assert mmotbench.problem(path, size=64, assume="whole-box").electrons == 8


def test_a_cut_tail_is_put_back_and_widens_the_error_bar(path):
    problem = mmotbench.problem(exponential(path, margin=3))
    assert problem.source.cut_mass == pytest.approx(0.028, abs=1e-3)
    assert "cuts off 2.8" in notes(problem)
    assert "No mass was dropped" not in notes(problem)
    found = mmotbench.extrapolate(mmotbench.problem(path, size=512))
    assert abs(found.energy - EXPONENTIAL) < min(found.error, 0.01 * EXPONENTIAL)
    as_cut = mmotbench.extrapolate(mmotbench.problem(path, size=512, assume="whole-box"))
    assert 0.03 * EXPONENTIAL < as_cut.energy - EXPONENTIAL < as_cut.error


@pytest.mark.parametrize("electrons", [None, 2])
def test_a_box_that_cuts_off_much_is_refused_with_a_margin_that_works(path, electrons):
    with pytest.raises(mmotbench.InputError, match=r"cuts off the tail.* 14\.3% ") as refusal:
        mmotbench.problem(exponential(path, margin=2), electrons=electrons)
    margin = int(str(refusal.value).split("margin=")[1].split(",")[0])
    assert mmotbench.problem(exponential(path, margin), size=64).source.cut_mass == 0


def test_a_radial_table_that_stops_early_says_so(tmp_path):
    def table(last):
        radii = np.linspace(0, last, 200)
        rows = np.column_stack([radii, 2 / np.pi * np.exp(-2 * radii)])
        np.savetxt(tmp_path / "atom.dat", rows, header="r rho")
        return tmp_path / "atom.dat"

    with pytest.raises(
        mmotbench.InputError, match=r"23.8% of the mass is missing. Tabulate it out"
    ):
        mmotbench.problem(table(2), electrons=2)


@pytest.mark.parametrize(
    ("electrons", "atoms", "assumed"),
    [
        (10, [(8, 8), (1, 1), (1, 1)], "all the electrons"),
        (8, [(8, 6), (1, 1), (1, 1)], "valence charges"),
        (8, [(8, 0), (1, 0), (1, 0)], "pseudopotentials"),
        (10, [(7, 7), *[(1, 1)] * 4], "an ion of charge +1"),
        (8, [(8, 6), (1, 1)], "an ion of charge -1"),
    ],
)
def test_the_count_is_held_against_the_atoms(path, electrons, atoms, assumed):
    write(path, gaussian(electrons), 0.5, [(*atom, (1, 1, 1)) for atom in atoms])
    problem = mmotbench.problem(path, size=32)
    assert problem.electrons == electrons
    assert assumed in notes(problem)


@pytest.mark.parametrize(
    ("electrons", "title", "message"),
    [
        (14, "density", r"fits neither its neutral atoms \(4 electrons\) nor an ion.*--electrons"),
        (2, "Property: Da [e/a0^3]", "one spin of 4 electrons.*--electrons 4"),
        (2, "Alpha density", "one spin of 4 electrons"),
        (4 / BOHR**3, "density", "per cubic ångström, it has 4"),
        (4 * BOHR**3, "density", "if its lengths are in ångström.*--assume angstrom"),
        (4, "in bohr or Angstrom", "--assume angstrom or --assume bohr"),
    ],
)
def test_a_count_that_does_not_fit_is_refused(path, electrons, title, message):
    write(path, gaussian(electrons), 0.5, [(4, 4, (5, 5, 5))], title=title)
    with pytest.raises(mmotbench.InputError, match=message):
        mmotbench.problem(path)
    assert mmotbench.problem(path, 32, electrons=4, assume="bohr").electrons == 4


@pytest.mark.parametrize(
    ("title", "in_angstrom", "per_angstrom"),
    [
        ("density in e/Angstrom^3, coordinates in Angstrom", True, True),
        ("rho [e/Å³]", True, True),
        ("rho [e/Å³]", False, True),
        ("units: angstrom", True, True),
        ("units: angstrom", True, False),
        ("e Ang^-3, lengths in bohr", False, True),
        ("alpha-beryllium at 2.2 Angstrom (e/Bohr^3)", False, False),
    ],
)
def test_units_in_the_title(path, title, in_angstrom, per_angstrom):
    atoms = [(4, 4, (5, 5, 5))]
    clean = mmotbench.problem(write(path, gaussian(4), 0.5, atoms), size=32)
    values = gaussian(4) / BOHR ** (3 * per_angstrom)
    write(path, values, 0.5, atoms, title=title, unit=BOHR if in_angstrom else 1)
    problem = mmotbench.problem(path, size=32)
    assert problem.electrons == 4
    assert spread(problem) == pytest.approx(spread(clean), rel=1e-4)


def test_an_unresolved_core_is_refused_even_where_the_count_is_whole(path):
    centre = np.array([4.84, 4.85, 4.83])
    core = 2 * 7.7**3 / np.pi * np.exp(-2 * 7.7 * distances(20, 0.5, centre))
    write(path, core + gaussian(7 - core.sum() / 8, centre), 0.5, [(8, 0, centre)])
    with pytest.raises(mmotbench.InputError, match=r"nucleus of oxygen.*--assume resolved"):
        mmotbench.problem(path)
    assert mmotbench.problem(path, 32, electrons=8, assume="resolved").electrons == 8


@pytest.mark.parametrize(
    ("header", "first", "assume"),
    [
        ("r rho", 0, "4pir2"),
        ("", 0, "4pir2"),
        ("", 1e-3, "4pir2"),
        ("r 4*pi*r^2*rho", 0, ()),
        ("r 4πr²ρ", 1e-3, ()),
    ],
)
def test_shells_are_read_only_where_they_are_declared(tmp_path, header, first, assume):
    path, radii = tmp_path / "atom.dat", np.linspace(first, 12, 400)
    shells = 8 * radii**2 * np.exp(-2 * radii)
    np.savetxt(path, np.column_stack([radii, shells]), header=header, encoding="utf-8")
    if assume:
        with pytest.raises(mmotbench.InputError, match="--assume 4pir2"):
            mmotbench.problem(path, electrons=2)
    density = read_table(path, [assume] if assume else [])
    np.testing.assert_allclose(density.values, 2 / np.pi * np.exp(-2 * radii), rtol=1e-9)
    with pytest.raises(mmotbench.InputError, match="Divide them by 4πr²"):
        mmotbench.from_radial(radii, shells)


def test_a_radial_density_without_a_header_is_not_taken_for_a_line(tmp_path):
    path, radii = tmp_path / "atom.dat", np.linspace(0, 12, 400)
    np.savetxt(path, np.column_stack([radii, 2 / np.pi * np.exp(-2 * radii)]))
    with pytest.raises(mmotbench.InputError, match="--assume radial"):
        mmotbench.problem(path, electrons=2)
    assert mmotbench.problem(path, 8, electrons=2, assume="line").dimension == 1


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("H2\n1.0\n6 0 0\n0 6 0\n0 0 6\nH\n2\nDirect\n0.5 0.5 0.4\n", "CHGCAR.*pymatgen"),
        ("CRYSTAL\nPRIMVEC\n6 0 0\n", "XSF.*cube"),
        ("water\nGAUSSIAN      5 MOL ORBITALS     21 PRIMITIVES    3 NUCLEI\n", "wfn.*Multiwfn"),
    ],
)
def test_a_known_format_is_named(path, text, name):
    path.write_text(text)
    with pytest.raises(mmotbench.InputError, match=name):
        mmotbench.problem(path)


@pytest.mark.parametrize("name", ["density", "density.dat", "density.csv", "density.mat"])
def test_a_cube_is_known_by_its_content(tmp_path, name):
    write(tmp_path / name, gaussian(2), 0.5, [(2, 2, (5, 5, 5))])
    assert mmotbench.problem(tmp_path / name, size=8).dimension == 3


def test_only_the_needed_variables_of_a_workspace_are_read(tmp_path):
    huge = scipy.sparse.csc_array((10**9, 10**3))
    sites = {"points": np.arange(4.0), "masses": np.full(4, 0.5)}
    scipy.io.savemat(tmp_path / "work.mat", sites | {"stiffness": huge})
    np.savez(tmp_path / "work.npz", **sites, settings=np.array([{}], dtype=object))
    assert [mmotbench.problem(tmp_path / f"work.{kind}").n_sites for kind in ("mat", "npz")] == [
        4,
        4,
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,density\n0,\n1,\n", "column 'density' is empty"),
        ("x,y,density\n0,0,\n1,1,\n", "column 'density' is empty"),
        ("x\n0\n1\n", "only the column 'x'"),
        ("x,y\n0,1\n1,2\n", "none is named density or mass"),
        ("x,density\n0,1\n1," + "1" * 60_000 + "x\n", "line 3: .* is not a number"),
        ("x density\n" + "a( " * 20_000 + "\n", "no rows of numbers"),
        ("x,density\n0," + "1" * 10**5, "line 2: it is over 65,536 characters"),
        ("x,density\n" + "0,1\n" * 101, "more than 100 rows"),
    ],
    ids=range(8),
)
def test_a_table_is_refused_with_its_own_fault(tmp_path, monkeypatch, text, message):
    monkeypatch.setattr(delimited, "MAX_ROWS", 100)
    (tmp_path / "table.csv").write_text(text)
    with pytest.raises(mmotbench.InputError, match=message):
        mmotbench.problem(tmp_path / "table.csv")
