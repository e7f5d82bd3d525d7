"""One run: check the request, solve on one thread under the clock, then score the plan."""

import dataclasses
import logging
import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from mmotbench.errors import InputError, whole_number
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.problems.solution import Solution
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.runs import machine
from mmotbench.runs.record import Result
from mmotbench.runs.trace import TraceKind, trace_of
from mmotbench.runs.watch import Level, Progress, Watch
from mmotbench.scoring.bracket import certify
from mmotbench.scoring.verifier import verify
from mmotbench.solvers import registry
from mmotbench.solvers.interface import Outcome, Solver, SolverFailure, Status
from mmotbench.solvers.options import Options

_log = logging.getLogger(__name__)


def default_solver(problem: Problem) -> str:
    """The most accurate solver that fits."""
    if isinstance(problem, TwoMarginalProblem):
        simplex = registry.solver("pot-emd", TwoMarginalProblem)
        fits = simplex.memory(problem, simplex.options()) <= machine.available_memory()
        return "pot-emd" if fits else "arbcd"
    if not isinstance(problem, CoulombProblem):
        return "klalm"
    if registry.solver("exact").objection(problem) is None:
        return "exact"
    return "multiscale"


def solve(
    problem: Problem,
    solver: str | None = None,
    seed: int = 0,
    *,
    time_limit: float | None = None,
    trace: TraceKind = False,
    progress: Callable[[Progress], None] | None = None,
    **options: object,
) -> Result:
    """Run a solver with its `options`, and score what it returns.

    `time_limit` is in seconds, and is checked after each iteration. `trace=True` records the
    objective against time, `"every"` does so from every iterate, and `"residual"` adds R of
    (4.1) in Hu et al. `progress` is called
    about ten times a second. The clock stops for both.

    Bad input raises `InputError`. A solver that breaks down gives a result with status `failed`.
    """
    return execute(problem, solver, options, seed, time_limit, trace, progress)


def execute(
    problem: Problem,
    name: str | None,
    given: Mapping[str, object],
    seed: int,
    time_limit: float | None = None,
    trace: TraceKind = False,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """`solve`, for options whose names come from a user's text."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"Expected a problem, not {type(problem).__name__}. "
            "Make one with mmotbench.problem(NAME) or mmotbench.CoulombProblem."
        )
    name = default_solver(problem) if name is None else name
    solver, options = solver_with_options(name, given, type(problem))
    seed = whole_number("seed", seed, minimum=0)
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit > 0):
        raise InputError(f"The time limit must be a number of seconds above 0, not {time_limit!r}.")
    result = unfinished(problem, name, options, seed)
    if objection := _objection(solver, problem):
        return dataclasses.replace(result, status=Status.SKIPPED, message=f"{name}: {objection}.")
    occupied = problem.without_empty_sites()
    check_memory(name, solver.memory(occupied, options), occupied, solver.memory_power(occupied))

    solver.prepare()
    tracer = trace_of(occupied, trace, options.values().get("penalty", 1.0))
    watch = Watch(occupied, time_limit, tracer, progress)
    with threadpool_limits(1), np.errstate(all="ignore"):
        try:
            with watch.running():
                outcome = solver.solve(occupied, options, np.random.default_rng(seed), watch)
            solution = _on_all_sites(problem, outcome.solution)
            if progress and solution.dual is not None:
                progress(
                    Progress(problem.n_sites, 0, math.inf, 0.0, "the verifier proves it again")
                )
            findings = findings_of(problem, dataclasses.replace(outcome, solution=solution))
            if "collision_mass" in findings["message"] and "penalty" in result.options:
                findings["message"] += " A larger penalty may keep the electrons apart."
            findings |= _level_findings(watch.levels, findings)
            if tracer and findings["objective"] is not None:
                tracer.finish(watch.cpu_seconds, outcome.solution)
        except SolverFailure as failure:
            findings = {"message": str(failure)}
        except Exception as error:
            _log.debug("%s raised", name, exc_info=True)
            findings = {"message": f"{type(error).__name__}: {error}"}
    return dataclasses.replace(
        result,
        cpu_seconds=watch.cpu_seconds,
        wall_seconds=watch.wall_seconds,
        peak_rss_mb=watch.peak_rss_mb,
        trace=tracer.points if tracer else None,
        **findings,
    )


def certified(problem: CoulombProblem, result: Result, time_limit: float | None) -> Result:
    """The result with the lower bound that its potential proves. The clock does not count it."""
    assert result.solution is not None
    solution = certify(problem, result.solution, time_limit=time_limit)
    outcome = Outcome(solution, result.status, result.message, result.iterations, result.counts)
    return dataclasses.replace(result, **findings_of(problem, outcome))


def _objection(solver: Solver, problem: Problem) -> str | None:
    if isinstance(problem, solver.kinds):
        return solver.objection(problem)
    return f"it solves a {' or a '.join(kind.__name__ for kind in solver.kinds)} only"


def findings_of(problem: Problem, outcome: Outcome) -> dict[str, Any]:
    """A result's fields, by the verifier. It overrules the solver's status and its dual."""
    figures = dataclasses.asdict(verify(problem, outcome.solution, outcome.counts.get("checks", 0)))
    figures["solution"] = dataclasses.replace(outcome.solution, dual=figures.pop("dual"))
    figures["counts"] = dict(outcome.counts)
    status, message = outcome.status, outcome.message
    if faults := "; ".join(figures.pop("faults")):
        status, message = Status.INVALID, f"The plan is invalid: {faults}. {message}"
    return {"status": status, "message": message, "iterations": outcome.iterations, **figures}


def _level_findings(levels: list[Level], final: dict[str, Any]) -> dict[str, Any]:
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


def solver_with_options(
    name: str, given: Mapping[str, object], kind: type
) -> tuple[Solver, Options]:
    solver = registry.solver(name, kind)
    try:
        return solver, solver.options.parse(given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def unfinished(problem: Problem, name: str, options: Options, seed: int) -> Result:
    """The record of a run that has returned nothing."""
    source = problem.source if isinstance(problem, CoulombProblem) else None
    return Result(
        density=source.facts() if source else None,
        problem=problem.name,
        solver=name,
        seed=seed,
        n_sites=problem.n_sites,
        electrons=problem.electrons,
        status=Status.FAILED,
        message="",
        options=options.values(),
        **machine.provenance(),
    )


def check_memory(name: str, needed: float, problem: Problem, power: float = 2) -> None:
    """The need grows at most with that `power` of the number of sites."""
    available = machine.available_memory()
    if needed > available:
        fitting = int(problem.n_sites * (available / needed) ** (1 / power))
        amount = f"{needed / 1e9:,.1f}" if needed < 1e15 else f"{needed / 1e9:.0e}"
        coulomb = isinstance(problem, CoulombProblem)
        other = ", or multiscale" if coulomb and name != "multiscale" else ""
        raise InputError(
            f"{name} needs about {amount} GB of memory for this problem of "
            f"{problem.n_sites:,} sites, and {available / 1e9:.1f} GB are available. "
            f"Use a size with at most {fitting:,} sites{other}."
        )


def _on_all_sites(problem: Problem, solution: Solution) -> Solution:
    """Renumber a solution on the sites with mass. An empty site takes the nearest's potential."""
    if not isinstance(problem, CoulombProblem) or problem.masses.all():
        return solution
    occupied = np.flatnonzero(problem.masses)
    from scipy.spatial import KDTree  # slow to import, and seldom needed

    arrays = solution.arrays()
    for name in arrays.keys() & {"configurations", "row", "col"}:
        arrays[name] = occupied[arrays[name]]
    for name in arrays.keys() & {"potential", "dual"}:
        _, nearest = KDTree(problem.points[occupied]).query(problem.points)
        arrays[name] = arrays[name][nearest]
    return Solution(**arrays)
