"""The brackets of the 2D and 3D systems, which `snakemake brackets` has stored in `data/`."""

import functools
import json
from pathlib import Path
from typing import Any

from mmotbench.errors import InputError
from mmotbench.locations import BRACKETS
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.fingerprint import fingerprint, same

FORMAT_VERSION = 1


def stored_brackets() -> list[dict[str, Any]]:
    return [dict(_read(path, path.stat().st_mtime_ns)) for path in sorted(BRACKETS.glob("*.json"))]


@functools.cache
def _read(path: Path, modified: int) -> dict[str, Any]:
    bracket: dict[str, Any] = json.loads(path.read_bytes())
    if (version := bracket["format_version"]) > FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}. Upgrade mmotbench to read it.")
    return bracket


def stored_bracket(problem: CoulombProblem) -> dict[str, Any] | None:
    """By the sites and masses, whatever the problem is called."""
    own = fingerprint(problem)
    return next((one for one in stored_brackets() if same(own, one["fingerprint"])), None)
