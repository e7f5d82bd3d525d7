"""The clock of a run. It stands still while an iterate is scored or progress is shown."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Solution
from mmotbench.runs import machine
from mmotbench.scoring.measures import measure
from mmotbench.scoring.reference import reference
from mmotbench.solvers.interface import Monitor

_TRACE_GROWTH = 1.2  # from one traced iteration to the next
_PROGRESS_INTERVAL = 0.1  # seconds


@dataclass(frozen=True)
class Progress:
    n_sites: int
    iteration: int
    change: float
    tol: float


class Watch(Monitor):
    def __init__(
        self,
        problem: CoulombProblem,
        time_limit: float | None,
        trace: bool,
        show: Callable[[Progress], None] | None,
    ) -> None:
        self.cpu_seconds = self.wall_seconds = self.peak_rss_mb = 0.0
        self.trace: list[dict[str, float | None]] = []
        self._problem = problem
        self._time_limit = math.inf if time_limit is None else time_limit
        self._wants_trace = trace
        self._reference = reference(problem) if trace else None
        self._iteration, self._traced = 0, [0]
        self._show, self._shown = show, -math.inf

    @contextmanager
    def running(self) -> Iterator[None]:
        self._resume()
        try:
            yield
        finally:
            self._pause()

    def _resume(self) -> None:
        machine.reset_peak_memory()
        self._wall_mark, self._cpu_mark = time.perf_counter(), time.process_time()

    def _pause(self) -> None:
        self.cpu_seconds += time.process_time() - self._cpu_mark
        self.wall_seconds = self._elapsed()
        self.peak_rss_mb = max(self.peak_rss_mb, machine.peak_memory_mb())

    def _elapsed(self) -> float:
        return self.wall_seconds + time.perf_counter() - self._wall_mark

    def start(self, problem: CoulombProblem, tol: float) -> None:
        self._n_sites, self._tol = problem.n_sites, tol
        self._tracing = self._wants_trace and problem is self._problem

    def out_of_time(self) -> bool:
        return self._elapsed() >= self._time_limit

    def iterate(self, iteration: int, change: float, solution: Callable[[], Solution]) -> None:
        self._iteration = iteration
        while self._traced[-1] >= iteration:  # being redone
            self._traced.pop()
            self.trace.pop()
        if self._tracing and iteration >= _TRACE_GROWTH * self._traced[-1]:
            self._pause()
            self._traced.append(iteration)
            self._add_to_trace(iteration, measure(self._problem, solution().plan).objective)
            self._resume()
        if self._show and self._elapsed() > self._shown + _PROGRESS_INTERVAL:
            self._pause()
            self._shown = self.wall_seconds
            self._show(Progress(self._n_sites, iteration, change, self._tol))
            self._resume()

    def finish_trace(self, objective: float) -> None:
        """End the trace with the returned plan."""
        if self._traced[-1] == self._iteration and self.trace:
            self.trace.pop()
        self._add_to_trace(self._iteration, objective)

    def _add_to_trace(self, iteration: int, objective: float) -> None:
        finite = math.isfinite(objective)
        self.trace.append(
            {
                "iteration": iteration,
                "cpu_seconds": self.cpu_seconds,
                "objective": objective if finite else None,
                "err_obj": self._reference.err_obj(objective)
                if self._reference and finite
                else None,
            }
        )
