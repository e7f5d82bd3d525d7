"""The named, versioned sets of problems in `data/suites`."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mmotbench.documents import load_document
from mmotbench.errors import InputError, unknown, whole_number
from mmotbench.locations import BASELINES, SUITES
from mmotbench.problems.fingerprint import fingerprint, same
from mmotbench.records.baselines import Baseline, Limits
from mmotbench.records.spec import ProblemSpec
from mmotbench.runs.execute import check_time_limit
from mmotbench.solvers import registry

SHORT_SUITES = ("smoke", "quick", "atoms")
LONG_SUITES = ("1d", "2d-3d", "many-electrons", "two-marginal")


@dataclass(frozen=True)
class Suite:
    name: str
    version: int
    summary: str
    seeds: int
    time_limit: float
    memory_limit_gb: float
    problems: dict[str, ProblemSpec]
    """By case: a name that tells one problem of the suite from the others."""

    @property
    def label(self) -> str:
        """What a paper cites."""
        return f"{self.name}-v{self.version}"

    @property
    def kind(self) -> type:
        return next(iter(self.problems.values())).kind

    @cached_property
    def built(self) -> dict[str, Any]:
        return {case: spec.build() for case, spec in self.problems.items()}

    @cached_property
    def fingerprints(self) -> dict[str, list[float]]:
        return {case: fingerprint(problem) for case, problem in self.built.items()}

    def limits(
        self, seconds: float | None = None, memory_gb: float | None = None, threads: int = 1
    ) -> Limits:
        """Its own, but for those that are given."""
        check_time_limit(seconds)
        seconds = self.time_limit if seconds is None else seconds
        memory_gb = self.memory_limit_gb if memory_gb is None else memory_gb
        if not (seconds < math.inf and 0 < memory_gb < math.inf):
            raise InputError("The limits on time and memory must be finite numbers above 0.")
        return Limits(seconds, memory_gb, whole_number("threads", threads, minimum=1))

    def solvers(self) -> list[str]:
        """The built-in ones for its kind of problem. Beside bcg, pot-emd is only another name."""
        found = {name: registry.solver(name, self.kind) for name in registry.names()}
        names = [name for name, solver in found.items() if self.kind in solver.kinds]
        return [name for name in names if name != "pot-emd" or "bcg" not in names]

    def stored_files(self) -> list[Path]:
        """Of its baselines."""
        return sorted((BASELINES / self.label).glob("*.jsonl"))

    def objection_to(self, baseline: Baseline) -> str | None:
        """Why it cannot be compared on this suite, if it cannot."""
        if baseline.suite != self.label:
            return f"it is of the suite {baseline.suite}, not {self.label}"
        for case, own in self.fingerprints.items():
            if not same(own, baseline.fingerprints.get(case, [])):
                return f"its fingerprint of {case} differs, so it solved other sites or masses"
        seeds = range(min(baseline.seeds, self.seeds))
        wanted = [(case, seed) for case in self.problems for seed in seeds]
        if sorted((run.case, run.result.seed) for run in baseline.runs) != sorted(wanted):
            return "it does not have each of the suite's runs once"
        return None


def _load(path: Path) -> Suite:
    document, (name, _, version) = load_document(path, "suite"), path.stem.rpartition("-v")
    problems = {
        " ".join(
            [given["name"], *(f"{key}={given[key]}" for key in list(given)[1:])]
        ): ProblemSpec.of(**given)
        for given in document.pop("problems")
    }
    return Suite(name, int(version), problems=problems, **document)


def _paths() -> dict[str, Path]:
    """By label, and the latest of each also by its name alone."""
    paths = sorted(SUITES.glob("*-v*.yaml"), key=lambda path: (len(path.stem), path.stem))
    return {path.stem.rpartition("-v")[0]: path for path in paths} | {
        one.stem: one for one in paths
    }


def latest_suites() -> list[Suite]:
    return [_load(path) for name, path in sorted(_paths().items()) if name != path.stem]


def suite(name: str) -> Suite:
    if name not in (paths := _paths()):
        raise unknown("suite", name, paths)
    return _load(paths[name])
