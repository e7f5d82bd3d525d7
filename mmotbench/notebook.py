"""What a notebook wants beside `solve`: a comparison as data frames, and a result as a figure.

Both import their libraries only when they are called, so that solving pays for neither.
"""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mmotbench.errors import InputError
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Solution
from mmotbench.records.record import Result

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Compared(NamedTuple):
    """What `compare` gives: a row for each run, and a row for each method, most accurate first."""

    runs: pd.DataFrame
    leaderboard: pd.DataFrame


def compare(
    method: str | Callable[..., Any] | None = None,
    suite: str = "quick",
    *,
    name: str | None = None,
    time_limit: float | None = None,
    baselines: Sequence[str] | None = None,
    out: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Compared:
    """Run a method on a suite, and rank it among the stored baselines.

    Each run has a process of its own under the suite's limits, and the verifier scores its plan.

    Parameters
    ----------
    method : callable or str, optional
        A function ``solve(problem, seed)`` that returns a `Solution`, or its place as
        ``"FILE.py:FUNCTION"``, or a built-in solver's name. Without one, only the baselines.
    suite : str, default "quick"
        One of ``mmotbench list suites``.
    name : str, optional
        The method's, in the tables.
    time_limit : float, optional
        Seconds for each run, in place of the suite's.
    baselines : sequence of str, optional
        Only these of the stored solvers.
    out : path, optional
        A folder for the comparison's page, its records and its logs.
    **options
        The method's options: a function's keyword arguments.

    Returns
    -------
    runs : pandas.DataFrame
        A row for each run of each method. ``excess`` is how far its plan, rounded to a feasible
        one, is above the optimum.
    leaderboard : pandas.DataFrame
        A row for each method, most accurate first. ``leaderboard.attrs["notes"]`` says what to
        bear in mind, such as the speed of this machine.

    Examples
    --------
    >>> def mine(problem, seed):
    ...     return mmotbench.solve(problem, "s-klalm", seed).solution
    >>> runs, leaderboard = mmotbench.compare(mine, suite="smoke", baselines=["multiscale"])
    >>> list(leaderboard.method)
    ['multiscale', 'mine']
    """
    from mmotbench.analysis.contest import contest
    from mmotbench.comparing import suites
    from mmotbench.comparing.entrant import Entrant

    chosen = suites.suite(suite)
    limits = chosen.limits(time_limit)
    if method is None and (options or name):
        raise InputError("Options and a name are about a method. Give one.")
    entrants = [] if method is None else [Entrant.of(method, name, options)]
    if isinstance(baselines, str):
        baselines = [baselines]
    with tempfile.TemporaryDirectory() as scratch:
        # Only a forked process knows a function that was typed into a notebook.
        folder = Path(scratch if out is None else out)
        comparison = contest(entrants, chosen, limits, folder, baselines=baselines)
    if out is not None:
        from mmotbench.report.pages.leaderboard.page import write_page

        write_page(comparison, folder)
    comparison.board.attrs["notes"] = comparison.notes()
    return Compared(comparison.runs, comparison.board)


def plot(problem: CoulombProblem, result: Result | Solution) -> Figure:
    """Draw a solved problem: its density, its SCE potential and its transport maps.

    Parameters
    ----------
    problem : CoulombProblem
        The problem that was solved.
    result : Result or Solution
        What `solve` gave for it, or any plan of it.

    Returns
    -------
    matplotlib.figure.Figure
        Three panels. A notebook shows it; elsewhere, call its ``savefig``.

    Examples
    --------
    >>> problem = mmotbench.problem("hu-1", size=30)
    >>> figure = mmotbench.plot(problem, mmotbench.solve(problem))
    >>> figure.savefig("hu-1.png")
    """
    import matplotlib

    from mmotbench.report.drawing.density_plots import figure_of
    from mmotbench.scoring.verifier import malformation

    if not isinstance(problem, CoulombProblem):
        raise InputError("Only a Coulomb problem can be drawn. Give one, and then its result.")
    solution = result.solution if isinstance(result, Result) else result
    if not isinstance(solution, Solution):
        raise InputError("There is no plan to draw. Give a result of solve that has one.")
    if fault := malformation(problem, solution):
        raise InputError(f"This is no plan of {problem.name}: {fault}. Give its own problem.")
    title = f"{problem.name}, {problem.n_sites} sites"
    if isinstance(result, Result) and result.objective is not None:
        title = f"{result.solver} on {title}: energy {result.objective:.6g} ({result.status})"
    with matplotlib.rc_context():  # the caller's own figures keep their style
        return figure_of(problem, solution, title)
