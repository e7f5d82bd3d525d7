"""The workflow's job that proves the bracket of one problem, to be stored in `data/brackets`."""

import dataclasses
import json
import math
import time

from mmotbench.files import write_text
from mmotbench.problems import catalogue
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.fingerprint import fingerprint
from mmotbench.records.record import Result
from mmotbench.runs.execute import solve
from mmotbench.scoring.stored_brackets import FORMAT_VERSION

_KEPT = (
    *("n_sites", "electrons", "lower_bound", "upper_bound", "gap", "marginal_error", "solver"),
    *("seed", "options", "cpu_seconds", "peak_rss_mb", "counts", "commit", "processor"),
)


def bracketed_problem(name: str, setting: str, value: str) -> CoulombProblem:
    """The `setting` is "level", of the default mesh, or "size"."""
    size, levels = (int(value), 0) if setting == "size" else (None, int(value))
    return catalogue.coulomb_problem(name, size, levels)


def main(name: str, setting: str, value: str, tol: str, threads: str, out: str) -> None:
    problem, began = bracketed_problem(name, setting, value), time.perf_counter()
    result = solve(problem, "multiscale", tol=float(tol), threads=int(threads))
    if result.gap is None or result.gap > float(tol):
        raise RuntimeError(f"The bracket is not within {tol}. {result.message}")
    if result.solution is not None and result.solution.pair_vectors is not None:
        result = _polished(problem, result)
    bracket = {
        "format_version": FORMAT_VERSION,
        "problem": name,
        "levels": int(value) if setting == "level" else 0,
        **{key: getattr(result, key) for key in _KEPT},
        "wall_seconds_with_verifier": time.perf_counter() - began,
        "fingerprint": fingerprint(problem),
    }
    write_text(out, json.dumps(bracket, indent=1) + "\n")


def _polished(problem: CoulombProblem, proven: Result) -> Result:
    """A rough plan meets the pair bound's gap, but methods are scored by the upper end."""
    plan = solve(problem, "multiscale", time_limit=60, tol=3e-4, certificate=False)
    assert proven.lower_bound is not None
    upper = min(plan.upper_bound or math.inf, proven.upper_bound or math.inf)
    return dataclasses.replace(proven, upper_bound=upper, gap=1 - proven.lower_bound / upper)
