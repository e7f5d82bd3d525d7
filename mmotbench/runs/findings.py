"""What the verifier finds in a solver's outcome, as the fields of a record."""

import dataclasses
import logging
import math
from typing import Any

from mmotbench.errors import InputError
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.problems.solution import Solution
from mmotbench.records.record import METRICS, Result
from mmotbench.runs.clock import FinishedLevel
from mmotbench.scoring.verifier import malformation, verify
from mmotbench.solvers.interface import Outcome, Status
from mmotbench.threads import raise_any_interrupt

_log = logging.getLogger(__name__)


def findings_of(problem: Problem, outcome: Outcome, seconds: float = math.inf) -> dict[str, Any]:
    """It overrules the solver's status and its dual, which it has `seconds` to prove."""
    checks = outcome.counts.get("checks", 0)
    try:
        score = verify(problem, outcome.solution, claimed_checks=checks, time_limit=seconds)
    except Exception as error:  # one plan must not end a campaign
        raise_any_interrupt(error)
        _log.debug("The verifier raised", exc_info=True)
        message = f"The plan could not be scored: {type(error).__name__}: {error}"
        return {"status": Status.FAILED, "message": message, "iterations": outcome.iterations}
    figures = dataclasses.asdict(score)
    figures["solution"] = dataclasses.replace(outcome.solution, dual=figures.pop("dual"))
    figures |= interaction_figures(problem, score.upper_bound)
    figures["counts"] = dict(outcome.counts)
    status, message = outcome.status, outcome.message
    if faults := "; ".join(figures.pop("faults")):
        status, message = Status.INVALID, f"The plan is invalid: {faults}. {message}"
    return {"status": status, "message": message, "iterations": outcome.iterations, **figures}


def plan_of(problem: object, given: object) -> Solution:
    """From a user's result or solution, once it is known to fit their Coulomb problem."""
    if not isinstance(problem, CoulombProblem):
        raise InputError("This needs a Coulomb problem. Give one, and then its result.")
    solution = given.solution if isinstance(given, Result) else given
    if not isinstance(solution, Solution):
        raise InputError("There is no plan here. Give a result of solve that has one.")
    if fault := malformation(problem, solution):
        raise InputError(f"This is no plan of {problem.name}: {fault}. Give its own problem.")
    return solution


def interaction_figures(problem: Problem, energy: float | None) -> dict[str, Any]:
    """U, and what follows from it and this SCE energy. Only a density in 3D has them."""
    if not isinstance(problem, CoulombProblem) or problem.integrals is None:
        return {}
    hartree = problem.electrons**2 * problem.integrals.hartree
    if energy is None:
        return {"hartree_energy": hartree}
    four_thirds = problem.electrons ** (4 / 3) * problem.integrals.four_thirds
    return {
        "hartree_energy": hartree,
        "w_infinity": energy - hartree,
        "lieb_oxford_ratio": (hartree - energy) / four_thirds,
    }


def level_findings(levels: list[FinishedLevel], final: dict[str, Any]) -> dict[str, Any]:
    """A multigrid's levels, each scored as a solution of its own problem."""
    if not levels:
        return {}
    scored = [findings_of(level.problem, level.outcome) for level in levels[:-1]]
    last = levels[-1].outcome
    status = Status.INVALID if final["status"] is Status.INVALID else last.status
    scored.append(final | {"status": status, "iterations": last.iterations})
    return {
        "levels": [
            {"n_sites": level.problem.n_sites, "cpu_seconds": level.cpu_seconds}
            | {"estimated_seconds": level.estimated_seconds}
            | {key: findings.get(key) for key in ("status", *METRICS)}
            for level, findings in zip(levels, scored, strict=True)
        ],
        "level_solutions": [level.outcome.solution for level in levels[:-1]] + [final["solution"]],
    }
