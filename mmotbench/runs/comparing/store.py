"""A method's records on a suite, as a text file: a line about the method, then a line a run."""

import dataclasses
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mmotbench.files import write_text
from mmotbench.locations import BASELINES
from mmotbench.problems.fingerprint import same
from mmotbench.runs.comparing.calibration import checked_calibration
from mmotbench.runs.comparing.entrant import Limits
from mmotbench.runs.comparing.suites import Suite
from mmotbench.runs.lines import json_lines, shortened
from mmotbench.runs.record import Result, result_of

FORMAT_VERSION = 2  # version 1 holds records of version 2
# What the first line says once, or the suite and the method's options imply.
_LEFT_OUT = (
    "format_version",
    "solver",
    "options",
    "spec",
    "density",
    "commit",
    "versions",
    "processor",
)


@dataclass(frozen=True)
class Run:
    case: str
    result: Result
    log: Path | None = None


@dataclass(frozen=True, kw_only=True)
class Baseline:
    suite: str
    name: str
    options: dict[str, Any]
    limits: Limits
    calibration_seconds: float
    commit: str | None
    versions: dict[str, str]
    processor: str
    fingerprints: dict[str, list[float]]
    runs: list[Run]

    @property
    def seeds(self) -> int:
        """It may have only the first of a suite's seeds, but then on every problem."""
        return 1 + max((run.result.seed for run in self.runs), default=0)

    def objection(self, suite: Suite) -> str | None:
        """Why it cannot be compared on that suite, if it cannot."""
        if self.suite != suite.label:
            return f"it is of the suite {self.suite}, not {suite.label}"
        for case, own in suite.fingerprints.items():
            if not same(own, self.fingerprints.get(case, [])):
                return f"its fingerprint of {case} differs, so it solved other sites or masses"
        seeds = range(min(self.seeds, suite.seeds))
        wanted = [(case, seed) for case in suite.problems for seed in seeds]
        if sorted((run.case, run.result.seed) for run in self.runs) != sorted(wanted):
            return "it does not have each of the suite's runs once"
        return None


def save_baseline(path: Path, baseline: Baseline) -> None:
    about = dataclasses.asdict(dataclasses.replace(baseline, runs=[]))
    del about["runs"]
    lines = [{"format_version": FORMAT_VERSION, **about}]
    for run in baseline.runs:
        record = run.result.record().items()
        kept = {
            key: shortened(value)
            for key, value in record
            if key not in _LEFT_OUT and value not in (None, {})
        }
        lines.append({"case": run.case, "electrons": None, **kept})
    write_text(path, "".join(json.dumps(line, allow_nan=False) + "\n" for line in lines))


def load_baseline(path: Path) -> Baseline:
    complaint = (
        "this is not a whole baseline ({}). Give a .jsonl file that `mmotbench compare` wrote."
    )
    with json_lines(path, FORMAT_VERSION, complaint) as (about, lines):
        shared = {key: about[key] for key in ("commit", "versions", "processor")}
        baseline = Baseline(**about | {"limits": Limits(**about["limits"]), "runs": []})
        _check_types(about, {"name": str, "calibration_seconds": float, "fingerprints": dict})
        checked_calibration(baseline.calibration_seconds)
        for line in lines:
            record = line | shared | {"solver": baseline.name}
            _check_types(
                record, {"case": str, "seed": int, "upper_bound": float, "cpu_seconds": float}
            )
            baseline.runs.append(Run(record.pop("case"), result_of(record)))
        return baseline


def _check_types(record: dict[str, Any], types: dict[str, type]) -> None:
    for key, kind in types.items():
        if key in record and not isinstance(record[key], kind):
            raise TypeError(f"{key} is no {kind.__name__}")


def stored_files(suite: Suite) -> list[Path]:
    return sorted((BASELINES / suite.label).glob("*.jsonl"))
