"""Molden and fchk files, through qc-iodata and qc-gbasis. Both are GPL, and so optional."""

import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.densities.molecule import Molecule, from_orbitals
from mmotbench.densities.nuclei import Nuclei
from mmotbench.densities.readers.text import open_text
from mmotbench.errors import InputError

_NAMES = {"molden": "Molden", "fchk": "fchk"}
_WRITE_AGAIN = "Check that it is whole, and write it again."


def read_wavefunction(path: Path, kind: str) -> Molecule:
    """`kind` is "molden" or "fchk". A correlated density is preferred to that of the orbitals."""
    try:
        from gbasis.evals.eval import evaluate_basis
        from gbasis.wrappers import from_iodata
        from iodata import load_one
    except ImportError:
        raise InputError(
            f"{path} is a {_NAMES[kind]} file, which needs qc-iodata and qc-gbasis (both GPL). "
            'Install them with: pip install qc-iodata qc-gbasis, or the extra "wavefunctions".'
        ) from None

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        plain = Path(folder, path.name)  # iodata reads neither gzip nor other encodings
        with open_text(path) as text, plain.open("w", encoding="ascii", errors="replace") as copy:
            shutil.copyfileobj(text, copy)
        try:
            data = load_one(str(plain), fmt=kind)
            basis, (matrix, origin) = from_iodata(data), _density_matrix(data)
            nuclei, electrons = (
                Nuclei(data.atnums, data.atcorenums, data.atcoords),
                float(data.nelec),
            )
        except Exception as error:  # a damaged file surfaces as many kinds
            cause = str(error.__cause__ or error).replace(str(plain), path.name).rstrip(".")
            raise InputError(
                f"{path} cannot be read as a {_NAMES[kind]} file ({cause or 'it ends too soon'}). "
                f"{_WRITE_AGAIN}"
            ) from None
    if not (np.isfinite(matrix).all() and np.isfinite(nuclei.positions).all()):
        raise InputError(f"{path} has a number that is not finite. {_WRITE_AGAIN}")
    mended = [
        str(one.message).partition(f" ({plain}")[0]
        for one in heard
        if "iodata" in one.category.__module__
    ]
    return Molecule(
        at=from_orbitals(lambda points: evaluate_basis(basis, points).T, matrix),
        nuclei=nuclei,
        electrons=electrons,
        remedy=f"The file is damaged, or in a dialect that qc-iodata does not know. {_WRITE_AGAIN}",
        notes=[
            f"Read as a {_NAMES[kind]} file: {origin}, in {len(matrix)} basis functions.",
            *mended,
        ],
    )


def _density_matrix(data: Any) -> tuple[Floats, str]:
    if "post_scf_ao" in data.one_rdms:
        return data.one_rdms["post_scf_ao"], "its correlated density"
    orbitals = data.mo
    return (orbitals.coeffs * orbitals.occs) @ orbitals.coeffs.T, f"its {orbitals.kind} orbitals"
