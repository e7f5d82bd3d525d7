"""The brackets of the 2D and 3D systems, which `snakemake brackets` has stored in `data/`."""

import json
from typing import Any

from mmotbench.locations import BRACKETS
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.fingerprint import fingerprint, same

FORMAT_VERSION = 1


def stored_brackets() -> list[dict[str, Any]]:
    return [json.loads(path.read_bytes()) for path in sorted(BRACKETS.glob("*.json"))]


def stored_bracket(problem: CoulombProblem) -> dict[str, Any] | None:
    """By the sites and masses, whatever the problem is called."""
    own = fingerprint(problem)
    return next((one for one in stored_brackets() if same(own, one["fingerprint"])), None)
