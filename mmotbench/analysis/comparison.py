"""The methods on one page, where each one's records come from, and what should be said of that."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from mmotbench.analysis.ranking import BEST, leaderboard, run_frame
from mmotbench.comparing.suites import Suite
from mmotbench.errors import InputError
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.records.baselines import Baseline, load_baseline
from mmotbench.scoring.reference import discrete_optimum
from mmotbench.scoring.stored_brackets import stored_bracket
from mmotbench.words import counted, in_words

NEW, RERUN, STORED, OWN = "new, measured here", "measured here", "stored", "your stored run"
_MANY_ELECTRONS = 10


def _family(problem: object) -> str:
    if not isinstance(problem, CoulombProblem):
        return "two marginals"
    if problem.softening:
        return "softened cost"
    if (kind := problem.name.partition("-")[0]) in ("atom", "molecule"):
        return f"{kind}s"
    return "many electrons" if problem.electrons >= _MANY_ELECTRONS else f"{problem.dimension}D"


@dataclass
class Comparison:
    suite: Suite
    methods: dict[str, Baseline] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    refusals: list[str] = field(default_factory=list)

    def add(self, baseline: Baseline, origin: str) -> None:
        name, copies = baseline.name, 1
        while name in self.methods:
            copies += 1
            name = f"{baseline.name} ({'new' if origin == NEW and copies == 2 else copies})"
        self.methods[name], self.origins[name] = baseline, origin

    def add_stored(self, paths: list[Path] | None = None) -> None:
        """By default all of the suite's. One that solved other problems is refused."""
        for path in self.suite.stored_files() if paths is None else paths:
            baseline = load_baseline(path)
            if objection := self.suite.objection_to(baseline):
                self.refusals.append(f"The baseline {baseline.name} is refused: {objection}.")
            else:
                self.add(baseline, STORED)

    def add_own(self, path: Path) -> None:
        """A file of records, or the folder of an earlier comparison."""
        label = self.suite.label
        found = (
            [*path.glob("*.jsonl"), *path.glob(f"records/{label}/*.jsonl")]
            if path.is_dir()
            else [path]
        )
        if not found:
            raise InputError(
                f"{path} has no records of {label}. Give the --out of a comparison on it."
            )
        for file in sorted(found):
            baseline = load_baseline(file)
            if objection := self.suite.objection_to(baseline):
                raise InputError(f"{file} is refused: {objection}. Run that method again.")
            self.add(baseline, OWN)

    @property
    def new(self) -> list[str]:
        return [name for name, origin in self.origins.items() if origin == NEW]

    @cached_property
    def optima(self) -> dict[str, float]:
        found = {case: discrete_optimum(problem) for case, problem in self.suite.built.items()}
        return {case: optimum for case, optimum in found.items() if optimum is not None}

    @cached_property
    def runs(self) -> pd.DataFrame:
        # One charge for all, so that failing under a shorter limit is no cheaper.
        limit = max(baseline.limits.seconds for baseline in self.methods.values())
        frame = run_frame(self.methods, self.optima, max(limit, self.suite.time_limit))
        families = {case: _family(problem) for case, problem in self.suite.built.items()}
        return frame.assign(origin=frame.method.map(self.origins), family=frame.case.map(families))

    @cached_property
    def bracket_widths(self) -> dict[str, float]:
        """Of the problems whose optimum is known only to lie in a stored bracket."""
        brackets = {
            case: stored_bracket(problem)
            for case, problem in self.suite.built.items()
            if isinstance(problem, CoulombProblem)
        }
        return {case: bracket["gap"] for case, bracket in brackets.items() if bracket}

    @cached_property
    def board(self) -> pd.DataFrame:
        return leaderboard(self.runs, ("method", "origin"))

    def speed(self) -> float | None:
        """Of this machine, as a multiple of the one that the stored times are from."""
        here, there = (
            [
                self.methods[name].calibration_seconds
                for name, origin in self.origins.items()
                if origin in origins
            ]
            for origins in ((NEW, RERUN), (STORED,))
        )
        return float(np.median(there) / np.median(here)) if here and there else None

    def _new_records(self) -> Iterator[str]:
        runs = self.runs[self.runs.valid & self.runs.case.isin(list(self.bracket_widths))]
        runs = runs[runs.upper_bound < runs.optimum * (1 - BEST)]
        for run in runs.sort_values("upper_bound").drop_duplicates("case").itertuples():
            yield (
                f"A new record on {run.case}: {run.method} has a feasible plan of "
                f"{run.upper_bound:.8g}, which is {1 - run.upper_bound / run.optimum:.1e} below "
                "the stored upper end."
            )

    def _too_close_to_tell(self) -> Iterator[str]:
        for case, width in self.bracket_widths.items():
            board = leaderboard(self.runs[self.runs.case == case])
            close = board[(board.valid > 0) & (board.excess - board.excess.min() < width)]
            if width > 10 * BEST and len(close) > 1:
                yield (
                    f"On {case} the stored bracket is {width:.1e} wide, which is more than the "
                    f"differences between {in_words(list(close.method))}. Their order holds, but "
                    "each may be that much further from the optimum."
                )

    def notes(self) -> list[str]:
        notes = [*self.refusals, *self._new_records(), *self._too_close_to_tell()]
        stored = [self.methods[name] for name, origin in self.origins.items() if origin == STORED]
        if not stored and RERUN not in self.origins.values():
            notes.append(f"No baselines are stored for {self.suite.label}. --rerun runs them here.")
        if (speed := self.speed()) is not None:
            processors = ", ".join(sorted({baseline.processor for baseline in stored}))
            notes.append(
                f"The stored times are from another run, on {processors}. By a short calibration "
                f"this machine is {speed:.2f} times as fast. No time is rescaled: --rerun times "
                "the baselines here."
            )
        if unknown := [case for case in self.suite.problems if case not in self.optima]:
            notes.append(f"No optimum is known for {', '.join(unknown)}: the best run stands in.")
        fewer = [
            f"{name} ({baseline.seeds})"
            for name, baseline in self.methods.items()
            if baseline.seeds < self.suite.seeds
        ]
        if fewer:
            notes.append(f"Of the {self.suite.seeds} seeds, these have fewer: {', '.join(fewer)}.")
        if reusing := [
            name
            for name, baseline in self.methods.items()
            if any(run.result.reused_from for run in baseline.runs)
        ]:
            notes.append(
                f"Runs of {', '.join(reusing)} are reused from the paper scale, with its seeds and "
                "the papers' tolerances."
            )
        usual = (self.suite.time_limit, self.suite.memory_limit_gb, 1)
        for name, baseline in self.methods.items():
            limits = baseline.limits
            if (limits.seconds, limits.memory_gb, limits.threads) != usual:
                notes.append(
                    f"{name} had {limits.seconds:g} s, {limits.memory_gb:g} GB and "
                    f"{counted(limits.threads, 'thread')} a run, which are not "
                    "the suite's limits."
                )
        return notes
