"""PySCF writes the files here, and its own integrals give the right U."""

import re

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

import mmotbench
from mmotbench.densities.readers.formats import format_of
from mmotbench.densities.readers.pyscf_objects import read_pyscf
from mmotbench.densities.readers.wavefunctions import read_wavefunction
from mmotbench.meshes.integrals import ComputedIntegrals

pytestmark = pytest.mark.slow
gto = pytest.importorskip("pyscf.gto")
molden = pytest.importorskip("pyscf.tools.molden")
pytest.importorskip("gbasis")
iodata = pytest.importorskip("iodata")

WATER = "O 0 0 0.117; H 0 0.757 -0.469; H 0 -0.757 -0.469"
H2 = "H 0 0 0; H 0 0 2"


def mean_field(atom, basis="6-31g", **more):
    molecule = gto.M(atom=atom, basis=basis, verbose=0, **more)
    return (molecule.UHF() if molecule.spin else molecule.RHF()).run()


def hartree(calculation, matrix=None):
    matrix = calculation.make_rdm1() if matrix is None else matrix
    matrix = np.sum(matrix, axis=0) if np.ndim(matrix) == 3 else matrix
    return np.vdot(calculation.mol.RHF().get_j(dm=matrix), matrix) / 2


def figures(density):
    electrons, _ = density.count_electrons(None)
    return electrons, electrons**2 * ComputedIntegrals(density).hartree


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("wavefunction") / "file"

    def read(text):
        path.write_text(text)
        return read_wavefunction(path, format_of(path))

    return read


@pytest.fixture(scope="module")
def text_of(tmp_path_factory):
    path = tmp_path_factory.mktemp("written") / "file.molden"

    def text_of(calculation):
        molden.from_scf(calculation, path)
        return path.read_text()

    return text_of


@settings(max_examples=8, phases=[Phase.explicit, Phase.generate])
@given(
    st.sampled_from(
        [
            ("He", 0, 0),
            ("Li", 0, 1),
            ("Ne", 0, 0),
            ("Be", 2, 0),
            ("H 0 0 0; H 0.3 0.4 0.6", 0, 2),
            ("O 0 0 0; H 0.5 0.6 0.6", -1, 0),
            ("He 0 0 0; ghost-He 1 1 1", 0, 0),
        ]
    ),
    st.sampled_from(["sto-3g", "6-31g*", "cc-pvdz", "pc-1", "pcseg-1", "def2-svp", "ano@3s2p"]),
    st.booleans(),
)
@example(("Ne", 0, 0), "pc-1", False)  # contractions with zeros
@example(("Ne", 0, 0), "pcseg-2", True)
@example(("Ne", 0, 0), "cc-pv5z", False)  # the file lacks its h functions
@example(("He 0 0 0; ghost-He 1 1 1", 0, 0), "cc-pvdz", False)
@example(("O 0 0 0; H 0.5 0.6 0.6", 0, 1), "6-31g*", True)
def test_the_file_and_the_object_give_pyscfs_own_count_and_u(read, text_of, system, basis, cart):
    atom, charge, spin = system
    calculation = mean_field(atom, basis, charge=charge, spin=spin, cart=cart)
    right = calculation.mol.nelectron, hartree(calculation)
    assert figures(read_pyscf(calculation, None)) == pytest.approx(right, rel=3e-5)
    assert figures(read(text_of(calculation))) == pytest.approx(right, rel=3e-5)


@pytest.fixture(scope="module")
def water(text_of):
    calculation = mean_field(WATER)
    return calculation, text_of(calculation)


def joined_sp_shells(text):
    """The oxygen's outer s and p share their exponent. The coefficients move along with them."""
    shell = r" {}    1 1\.00\n +(0\.27\d+) +1\n"
    text = re.sub(shell.format("s"), "", text, count=1)
    text = re.sub(shell.format("p"), r" sp 1 1.00\n \1 1.0 1.0\n", text, count=1)
    places = {3: 6, 4: 3, 5: 4, 6: 5}
    head, _, orbitals = text.partition("[MO]")
    moved = re.sub(r"(?m)^ +([3-6]) ", lambda found: f" {places[int(found[1])]} ", orbitals)
    return f"{head}[MO]{moved}"


@pytest.mark.parametrize(
    "change",
    [
        str.upper,
        joined_sp_shells,
        lambda text: re.sub(r"(?m)^([OH]) +(\d)", r"\1\2 \2", text),
        lambda text: re.sub(r"(?m)^ +\d+ +(-?0|\S+e-1\d)\n", "", text),
        lambda text: text.replace("[Molden Format]\n", "").replace("\n\n", "\n"),
        lambda text: text.replace(" Sym= A", "\n Sym= [1a]").replace(" Spin= Alpha\n", ""),
        lambda text: re.sub(r"(\d)e-", r"\1D-", text),
        lambda text: re.sub(r"(\.\d{5})\d+\n", r"\1\n", text),
        lambda text: " Sym=".join(text.split(" Sym=")[:6]),  # only the occupied ones
        lambda text: text[:-100],  # cut off in an empty one
    ],
)
def test_other_ways_to_write_a_molden_file(read, water, change):
    calculation, text = water
    assert change(text) != text
    points = np.random.default_rng(0).normal(size=(50, 3))
    density = read(change(text))
    assert density.count_electrons(None)[0] == 10
    np.testing.assert_allclose(density.at(points), read_pyscf(calculation, None).at(points), 2e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.replace("Occup=    2", "Occup=    1"), "only one spin of about 10"),
        (lambda text: " Sym=".join(text.split(" Sym=")[:5]), "may be cut off"),
        (lambda text: " Sym=".join(text.split(" Sym=")[:2]), "may be cut off"),
        (lambda text: " Sym=".join(text.split(" Sym=")[:6])[:-300], "is cut off"),
        (lambda text: text.replace("Occup=    2", "Occup=    0", 1), "oxygen lacks its core"),
        (lambda text: text.partition("[MO]")[0], r"no section \[MO\]"),
        (lambda text: text.replace("[GTO]", "[STO]"), "Slater"),
        (lambda text: "$MKL\n#\n$CHAR_MULT\n0 1\n$END\n", "orca_2mkl"),
        (lambda text: "# Generated by Multiwfn\nWfntype=   0\n", "an mwfn file"),
    ],
)
def test_a_refusal_names_its_cause(read, water, change, message):
    with pytest.raises(mmotbench.InputError, match=message) as refusal:
        read(change(water[1])).count_electrons(None)
    assert "again" not in str(refusal.value)


def test_an_open_shell_that_is_cut_off_in_either_spin_is_refused(read, text_of):
    orbitals = text_of(mean_field("O 0 0 0; H 0 0 1", spin=1)).split(" Sym=")
    for count, message in ((8, "only one spin"), (15, "may be cut off")):
        with pytest.raises(mmotbench.InputError, match=message):
            read(" Sym=".join(orbitals[:count])).count_electrons(None)


def test_a_core_potential_is_told_from_its_charges_or_from_the_density(read, text_of):
    text = text_of(mean_field("Cl 0 0 0; H 0 0 1.3", "lanl2dz", ecp="lanl2dz"))
    full_charge = text.replace("Cl   1   7", "Cl   1   17")
    for given_text, words in [
        (text, "stated core"),
        (full_charge, "stated core"),
        (full_charge.replace("[core]", "[other]"), "which the density shows"),
    ]:
        electrons, note = read(given_text).count_electrons(None)
        assert (electrons, words in note, "an ion" in note) == (8, True, False)


def test_a_calculation_is_believed_on_its_number_of_electrons():
    far_apart = gto.M(atom=[("Xe", (20 * n, 0, 0)) for n in range(4)], basis="3-21g", verbose=0)
    matrix = np.kron(np.eye(4), mean_field("Xe", "3-21g").make_rdm1())
    assert read_pyscf(far_apart, matrix).count_electrons(None)[0] == 216


@pytest.fixture(scope="module")
def stretched(text_of, tmp_path_factory):
    """H₂ as an fchk file without a density, and its mean field's and its full-CI matrix."""
    calculation, folder = mean_field(H2), tmp_path_factory.mktemp("fchk")
    (folder / "a.molden").write_text(text_of(calculation))
    iodata.dump_one(iodata.load_one(folder / "a.molden"), folder / "a.fchk")
    title, _, *rest = (folder / "a.fchk").read_text().splitlines(keepends=True)
    matrices = {"scf": calculation.make_rdm1()}
    matrices["ci"] = calculation.CISD().run().make_rdm1(ao_repr=True)

    def text(method, **densities):
        lines = [title, f"SP        {method:<60}6-31G\n", *rest]
        for label, kind in densities.items():
            values = (matrices.get(kind, matrices["scf"] / 2))[np.tril_indices(4)]
            lines += [f"{f'Total {label} Density':<43}R   N={len(values):>12}\n"]
            lines += [f" {value:15.8E}\n" for value in values]
        return "".join(lines)

    return text, {kind: hartree(calculation, matrix) for kind, matrix in matrices.items()}


@pytest.mark.parametrize(
    ("method", "densities", "right", "said"),
    [
        ("CASSCF", {"SCF": "ci"}, "ci", "its 'Total SCF Density'"),
        ("RMP4SDQ-FC", {"SCF": "scf", "MP4": "ci"}, "ci", "its 'Total MP4 Density'"),
        ("RPBE1PBE TD-FC", {"SCF": "scf", "CI": "ci", "CI Rho(1)": "scf"}, "ci", "its 'Total CI D"),
        ("RMP2-FC", {"SCF": "scf"}, "scf", "only the mean field's density"),
        ("RHF", {}, "scf", "its restricted orbitals"),
        ("RHF", {"SCF": "one spin"}, "scf", "holds 1 electrons"),
    ],
)
def test_an_fchk_files_stored_density_is_taken(read, stretched, method, densities, right, said):
    text, energies = stretched
    density = read(text(method, **densities))
    assert figures(density) == pytest.approx((2, energies[right]), rel=1e-5)
    assert said in " ".join(density.notes)
    assert energies["ci"] > 1.02 * energies["scf"]


def test_an_fchk_file_that_is_cut_off_in_its_density_does_not_fall_back_on_another(read, stretched):
    with pytest.raises(mmotbench.InputError, match="cut off within its 'Total CC Density'"):
        read(stretched[0]("RCCSD", SCF="scf", CC="ci")[:-34])


@pytest.mark.parametrize(
    ("atom", "basis"),
    [(WATER, "6-31g"), (H2, "6-31g"), ("H 0 0 0; H 0 0 9", "sto-3g"), ("Ne", "ano@3s2p1d")],
)
def test_a_matrix_in_molecular_orbitals_is_refused_and_the_right_one_is_not(atom, basis):
    calculation = mean_field(atom, basis)
    correlated = calculation.MP2().run() if atom != "H 0 0 0; H 0 0 9" else None
    pairs = [(np.diag(calculation.mo_occ), calculation.make_rdm1())]
    if correlated:
        pairs.append((correlated.make_rdm1(), correlated.make_rdm1(ao_repr=True)))
    for wrong, right in pairs:
        with pytest.raises(mmotbench.InputError, match="ao_repr"):
            read_pyscf(calculation.mol, wrong)
        assert read_pyscf(calculation.mol, right).count_electrons(None)[0] == wrong.trace().round()


def test_spinors_and_spin_orbitals_give_their_density():
    from pyscf.x2c import x2c

    plain = mean_field("Li 0 0 0; H 0.9 0.9 1")
    for calculation in (x2c.UHF(plain.mol).run(), plain.mol.GHF().run()):
        found = figures(read_pyscf(calculation, None))
        assert found == pytest.approx((4, hartree(plain)), rel=1e-3)
    with pytest.raises(mmotbench.InputError, match="four-component"):
        read_pyscf(plain.mol, np.eye(4 * plain.mol.nao))
