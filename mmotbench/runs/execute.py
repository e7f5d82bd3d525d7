"""One run: check the request, solve on one thread under the clock, then score the plan."""

import dataclasses
import logging
import math
from collections.abc import Callable, Mapping
from numbers import Real

import numpy as np
from threadpoolctl import threadpool_limits

from mmotbench.errors import InputError, whole_number
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Solution
from mmotbench.runs import machine
from mmotbench.runs.record import Result
from mmotbench.runs.watch import Progress, Watch
from mmotbench.scoring.verifier import verify
from mmotbench.solvers import registry
from mmotbench.solvers.interface import Solver, SolverFailure, Status
from mmotbench.solvers.options import Options

_log = logging.getLogger(__name__)


def default_solver(problem: CoulombProblem) -> str:
    """The most accurate solver that fits."""
    if problem.dimension == 1:
        return "exact"
    return "s-klalm-cmg" if problem.coarsening else "klalm"


def solve(
    problem: CoulombProblem,
    solver: str | None = None,
    seed: int = 0,
    *,
    time_limit: float | None = None,
    trace: bool = False,
    progress: Callable[[Progress], None] | None = None,
    **options: object,
) -> Result:
    """Run a solver with its `options`, and score what it returns.

    `time_limit` is in seconds, and is checked after each iteration. `trace` records the objective
    against time, and `progress` is called about ten times a second; the clock stops for both.
    Bad input raises `InputError`. A solver that breaks down gives a result with status `failed`.
    """
    return execute(problem, solver, options, seed, time_limit, trace, progress)


def execute(
    problem: CoulombProblem,
    name: str | None,
    given: Mapping[str, object],
    seed: int,
    time_limit: float | None = None,
    trace: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """`solve`, for options whose names come from a user's text."""
    if not isinstance(problem, CoulombProblem):
        raise InputError(
            f"Expected a problem, not {type(problem).__name__}. "
            "Make one with mmotbench.problem(NAME) or mmotbench.CoulombProblem."
        )
    name = default_solver(problem) if name is None else name
    solver, options = solver_with_options(name, given)
    seed = whole_number("seed", seed, minimum=0)
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit > 0):
        raise InputError(f"The time limit must be a number of seconds above 0, not {time_limit!r}.")
    result = unfinished(problem, name, options, seed)
    if objection := solver.objection(problem):
        return dataclasses.replace(result, status=Status.SKIPPED, message=f"{name}: {objection}.")
    occupied = problem.without_empty_sites()
    _check_memory(name, solver.memory(occupied, options), occupied)

    solver.prepare()
    watch = Watch(occupied, time_limit, trace, progress)
    with threadpool_limits(1):
        try:
            with watch.running(), np.errstate(all="ignore"):
                outcome = solver.solve(occupied, options, np.random.default_rng(seed), watch)
        except SolverFailure as failure:
            result = dataclasses.replace(result, message=str(failure))
        except Exception as error:
            _log.debug("%s raised", name, exc_info=True)
            result = dataclasses.replace(result, message=f"{type(error).__name__}: {error}")
        else:
            solution = _on_all_sites(problem, outcome.solution)
            figures = dataclasses.asdict(verify(problem, solution))
            faults = "; ".join(figures.pop("faults"))
            if trace and figures["objective"] is not None:
                watch.finish_trace(figures["objective"])
            result = dataclasses.replace(
                result,
                status=Status.INVALID if faults else outcome.status,
                message=f"The plan is invalid: {faults}. {outcome.message}"
                if faults
                else outcome.message,
                iterations=outcome.iterations,
                counts=dict(outcome.counts),
                solution=solution,
                **figures,
            )
    return dataclasses.replace(
        result,
        cpu_seconds=watch.cpu_seconds,
        wall_seconds=watch.wall_seconds,
        peak_rss_mb=watch.peak_rss_mb,
        trace=watch.trace if trace else None,
    )


def solver_with_options(name: str, given: Mapping[str, object]) -> tuple[Solver, Options]:
    solver = registry.solver(name)
    try:
        return solver, solver.options.parse(given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def unfinished(problem: CoulombProblem, name: str, options: Options, seed: int) -> Result:
    """The record of a run that has returned nothing."""
    return Result(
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


def _check_memory(name: str, needed: float, problem: CoulombProblem) -> None:
    available = machine.available_memory()
    if needed > available:
        # The need grows at most with the square of the number of sites.
        fitting = int(problem.n_sites * math.sqrt(available / needed))
        raise InputError(
            f"{name} needs about {needed / 1e9:,.1f} GB of memory for {problem.electrons} "
            f"electrons on {problem.n_sites:,} sites, and {available / 1e9:.1f} GB are available. "
            f"Use a size with at most {fitting:,} sites, or s-klalm-cmg from a small size with "
            "more levels."
        )


def _on_all_sites(problem: CoulombProblem, solution: Solution) -> Solution:
    """Renumber a solution on the sites with mass. An empty site takes the nearest's potential."""
    occupied = np.flatnonzero(problem.masses)
    if len(occupied) == problem.n_sites:
        return solution
    from scipy.spatial import KDTree  # slow to import, and seldom needed

    arrays = solution.arrays()
    for name in arrays.keys() & {"configurations", "row", "col"}:
        arrays[name] = occupied[arrays[name]]
    if "potential" in arrays:
        _, nearest = KDTree(problem.points[occupied]).query(problem.points)
        arrays["potential"] = arrays["potential"][nearest]
    return Solution(**arrays)
