"""What the verifier finds in a solver's outcome, as the fields of a record."""

import dataclasses
import math
from typing import Any

from mmotbench.problems.kinds import Problem
from mmotbench.runs.watch import Level
from mmotbench.scoring.verifier import verify
from mmotbench.solvers.interface import Outcome, Status


def findings_of(problem: Problem, outcome: Outcome, seconds: float = math.inf) -> dict[str, Any]:
    """It overrules the solver's status and its dual, which it has `seconds` to prove."""
    figures = dataclasses.asdict(
        verify(
            problem,
            outcome.solution,
            claimed_checks=outcome.counts.get("checks", 0),
            time_limit=seconds,
        )
    )
    figures["solution"] = dataclasses.replace(outcome.solution, dual=figures.pop("dual"))
    figures["counts"] = dict(outcome.counts)
    status, message = outcome.status, outcome.message
    if faults := "; ".join(figures.pop("faults")):
        status, message = Status.INVALID, f"The plan is invalid: {faults}. {message}"
    return {"status": status, "message": message, "iterations": outcome.iterations, **figures}


def level_findings(levels: list[Level], final: dict[str, Any]) -> dict[str, Any]:
    """A multigrid's levels, each scored as a solution of its own problem."""
    if not levels:
        return {}
    scored = [findings_of(level.problem, level.outcome) for level in levels[:-1]]
    last = levels[-1].outcome
    status = Status.INVALID if final["status"] is Status.INVALID else last.status
    scored.append(final | {"status": status, "iterations": last.iterations})
    keys = (
        "status",
        "iterations",
        "objective",
        "upper_bound",
        "err_obj",
        "reference_gap",
        "err_sce",
        "err_sce_mean_l1",
        "err_sce_relative_l1",
        "marginal_error",
        "collision_mass",
    )
    return {
        "levels": [
            {"n_sites": level.problem.n_sites, "cpu_seconds": level.cpu_seconds}
            | {key: findings[key] for key in keys}
            for level, findings in zip(levels, scored, strict=True)
        ],
        "level_solutions": [level.outcome.solution for level in levels[:-1]] + [final["solution"]],
    }
