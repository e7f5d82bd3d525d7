"""KLALM's CPU time per iteration against that of the plain NumPy transcription.

The tuned solver is timed over a whole run. The transcription would need half an hour for that, so
it is timed on a few iterations from each of ten evenly spaced points of the same run.
"""

import importlib.util
import itertools
import time
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import numpy as np
from threadpoolctl import threadpool_limits

import mmotbench
from mmotbench.scoring.measures import dense_plans
from mmotbench.solvers import registry
from mmotbench.solvers.interface import Monitor

POINTS, ITERATIONS_AT_EACH = 10, 10


def _transcription() -> ModuleType:
    path = Path(__file__).parents[1] / "tests" / "transcription.py"
    spec = importlib.util.spec_from_file_location("transcription", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


class _Snapshots(Monitor):
    def __init__(self, problem: mmotbench.CoulombProblem, iterations: set[int]) -> None:
        self.problem, self.iterations, self.states = problem, iterations, {}

    def iterate(self, iteration: int, change: float, solution: Callable) -> None:
        if iteration in self.iterations:
            found = solution()
            plans = dense_plans(self.problem, found.plan)
            self.states[iteration] = plans, [found.potential] * len(plans)


def milliseconds_per_iteration(size: int = 720) -> tuple[float, float]:
    """Of the tuned solver, and of the transcription."""
    problem = mmotbench.problem("hu-1", size=size)
    tuned = mmotbench.solve(problem, "klalm", seed=0)

    solver = registry.solver("klalm")
    points = {int(tuned.iterations * (point + 0.5) / POINTS) for point in range(POINTS)}
    snapshots, klalm, seconds = _Snapshots(problem, points), _transcription().klalm, 0.0
    with threadpool_limits(1):
        solver.solve(problem, solver.options(), np.random.default_rng(0), snapshots)
        for plans, duals in snapshots.states.values():
            iterates = klalm(problem.points, problem.masses, plans, None, duals=duals)
            next(iterates)  # its set-up is not timed
            start = time.process_time()
            for _ in itertools.islice(iterates, ITERATIONS_AT_EACH):
                pass
            seconds += time.process_time() - start
    plain = seconds / (len(snapshots.states) * ITERATIONS_AT_EACH)
    return 1e3 * tuned.cpu_seconds / tuned.iterations, 1e3 * plain


def track_klalm_time_over_numpy() -> float:
    tuned, plain = milliseconds_per_iteration()
    return tuned / plain


track_klalm_time_over_numpy.unit = "ratio"
track_klalm_time_over_numpy.timeout = 600

if __name__ == "__main__":
    tuned, plain = milliseconds_per_iteration()
    print(
        f"klalm {tuned:.3f} ms, NumPy {plain:.1f} ms an iteration: {plain / tuned:.0f} times less"
    )
