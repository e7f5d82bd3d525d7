"""The record of a run, and its JSON file. docs/formats.md describes the keys."""

import json
import os
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from mmotbench.errors import InputError
from mmotbench.files import write_text
from mmotbench.problems.solution import Solution
from mmotbench.solvers.interface import Status

# Version 2 lacks estimated_seconds and the err_sce_paper forms. Version 1 also lacks
# reference_gap, density and continuum.
FORMAT_VERSION = 3

METRICS = (
    "iterations",
    "objective",
    "upper_bound",
    "err_obj",
    "reference_gap",
    "err_sce",
    "err_sce_mean_l1",
    "err_sce_relative_l1",
    "err_sce_paper",
    "err_sce_paper_mean_l1",
    "err_sce_paper_relative_l1",
    "marginal_error",
    "collision_mass",
)
"""The figures that a run and each level of a multigrid have alike."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """A record's keys as attributes, with None where a figure does not apply, and the solution."""

    problem: str
    solver: str
    seed: int
    n_sites: int
    electrons: int | None
    iterations: int | None = None
    status: Status
    message: str
    objective: float | None = None
    err_obj: float | None = None
    reference_gap: float | None = None
    err_sce: float | None = None
    err_sce_mean_l1: float | None = None
    err_sce_relative_l1: float | None = None
    err_sce_paper: float | None = None
    err_sce_paper_mean_l1: float | None = None
    err_sce_paper_relative_l1: float | None = None
    marginal_error: float | None = None
    collision_mass: float | None = None
    residual: float | None = None
    upper_bound: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    density: dict[str, Any] | None = field(default=None, repr=False)
    continuum: dict[str, Any] | None = None
    cpu_seconds: float | None = None
    estimated_seconds: float | None = None
    wall_seconds: float | None = None
    peak_rss_mb: float | None = None
    counts: dict[str, int] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict, repr=False)
    spec: dict[str, Any] | None = field(default=None, repr=False)
    commit: str | None = field(default=None, repr=False)
    versions: dict[str, str] = field(default_factory=dict, repr=False)
    processor: str | None = field(default=None, repr=False)
    trace: list[dict[str, Any]] | None = field(default=None, repr=False)
    levels: list[dict[str, Any]] | None = field(default=None, repr=False)
    solution: Solution | None = field(default=None, repr=False, compare=False)
    level_solutions: list[Solution] = field(default_factory=list, repr=False, compare=False)

    @property
    def valid(self) -> bool:
        """Whether there is a plan, and it passed the verifier."""
        finished = self.status in (Status.CONVERGED, Status.ITERATION_LIMIT, Status.TIME_LIMIT)
        return finished and self.objective is not None

    def record(self) -> dict[str, Any]:
        names = [entry.name for entry in fields(self) if entry.compare]
        values = {name: getattr(self, name) for name in names}
        return {"format_version": FORMAT_VERSION, **values, "status": self.status.value}

    def to_json(self) -> str:
        return json.dumps(self.record(), allow_nan=False)


def save_record(path: str | os.PathLike[str], result: Result) -> None:
    write_text(path, result.to_json() + "\n")


def result_of(record: dict[str, Any]) -> Result:
    """From a record's keys, without its format version."""
    return Result(**{**record, "status": Status(record["status"])})


def load_record(path: str | os.PathLike[str]) -> Result:
    try:
        record = json.loads(Path(path).read_bytes())
        version = record.pop("format_version")
        if version <= FORMAT_VERSION:
            return result_of(record)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path} is not a whole run record ({error}). Delete it, and run it again."
        ) from error
    raise InputError(f"{path} has format version {version}. Upgrade mmotbench to read it.")
