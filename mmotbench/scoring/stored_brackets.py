"""The brackets of the 2D and 3D systems, which `snakemake brackets` has stored in `data/`."""

import functools
import json
from pathlib import Path
from typing import Any

import numpy as np

from mmotbench.array_files import read_arrays
from mmotbench.arrays import Floats
from mmotbench.errors import InputError
from mmotbench.locations import BRACKETS
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.fingerprint import same

FORMAT_VERSION = 1


def stored_brackets(any_cost: bool = False) -> list[dict[str, Any]]:
    """By default only those of the Coulomb cost."""
    brackets = _by_file().values()
    return [dict(bracket) for bracket in brackets if any_cost or not bracket.get("cost")]


def stored_bracket(problem: CoulombProblem) -> dict[str, Any] | None:
    """By the sites and masses, whatever the problem is called."""
    path = _file_of(problem)
    return dict(_by_file()[path]) if path else None


def stored_potential(problem: CoulombProblem) -> Floats | None:
    """`multiscale`'s, with minimum 0, which lies beside the problem's bracket."""
    bracket = _file_of(problem)
    if bracket is None or not (path := bracket.with_suffix(".npz")).exists():
        return None
    arrays = read_arrays(path)
    _check_version(path, int(arrays["format_version"]))
    if not same(problem.fingerprint(), list(arrays["fingerprint"])):
        raise InputError(f"{path} is of other sites than its bracket. Run `snakemake potentials`.")
    return arrays["potential"].astype(np.float64)


def _file_of(problem: CoulombProblem) -> Path | None:
    fingerprint = problem.fingerprint()
    for path, bracket in _by_file().items():
        if same(fingerprint, bracket["fingerprint"]):
            return path
    return None


def _by_file() -> dict[Path, dict[str, Any]]:
    return {path: _read(path, path.stat().st_mtime_ns) for path in sorted(BRACKETS.glob("*.json"))}


@functools.cache
def _read(path: Path, modified: int) -> dict[str, Any]:
    bracket: dict[str, Any] = json.loads(path.read_bytes())
    _check_version(path, bracket["format_version"])
    return bracket


def _check_version(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}. Upgrade mmotbench to read it.")
