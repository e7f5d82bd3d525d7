"""The named, versioned sets of problems in `data/suites`."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mmotbench.errors import unknown
from mmotbench.locations import SUITES
from mmotbench.problems.fingerprint import fingerprint
from mmotbench.runs.documents import load_document
from mmotbench.runs.spec import ProblemSpec

SHORT_SUITES = ("smoke", "quick", "atoms")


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
