"""The paper scale's stored records: a text file for each solver. See docs/formats.md."""

import dataclasses
import functools
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mmotbench.files import write_text
from mmotbench.locations import ARCHIVE
from mmotbench.runs.comparing.calibration import checked_calibration
from mmotbench.runs.lines import json_lines, shortened
from mmotbench.runs.record import Result, result_of
from mmotbench.runs.spec import RunSpec, slug

FORMAT_VERSION = 2  # version 1 holds records of version 2
_PROVENANCE = ("commit", "versions", "processor")
_TIMES = ("cpu_seconds", "estimated_seconds")
_SAME_SPEED = 1.7  # calibrations of one machine vary nearly this much with its load


@dataclass(frozen=True)
class Archived:
    result: Result
    calibration_seconds: float

    def timed_like(self, calibration_seconds: float) -> Result:
        """With its CPU times scaled to that machine's, unless the two are alike."""
        result, factor = self.result, calibration_seconds / self.calibration_seconds
        if 1 / _SAME_SPEED <= factor <= _SAME_SPEED or result.cpu_seconds is None:
            return result

        def times(figures: Mapping[str, Any]) -> dict[str, Any]:
            return {key: factor * figures[key] for key in _TIMES if figures.get(key) is not None}

        def scaled(points: list[dict[str, Any]] | None) -> list[dict[str, Any]] | None:
            return points and [point | times(point) for point in points]

        return dataclasses.replace(
            result, **times(vars(result)), trace=scaled(result.trace), levels=scaled(result.levels)
        )


def archive_files(folder: Path = ARCHIVE) -> list[Path]:
    return sorted(folder.glob("runs/*.jsonl"))


@functools.cache
def shipped() -> dict[str, Archived]:
    return load_archive()


def load_archive(folder: Path = ARCHIVE) -> dict[str, Archived]:
    """By each run's key."""
    return {key: run for path in archive_files(folder) for key, run in load_runs(path).items()}


def load_runs(path: Path) -> dict[str, Archived]:
    complaint = "these are not whole stored runs ({}). Restore the file, or install again."
    with json_lines(path, FORMAT_VERSION, complaint) as (about, lines):
        unpacked = (_unpacked(line, about) for line in lines)
        runs = {RunSpec.from_dict(run.result.spec or {}).key: run for run in unpacked}
        if len(runs) != about["runs"]:
            raise ValueError(f"it has {len(runs)} of its {about['runs']} runs")
        return runs


def _unpacked(line: dict[str, Any], about: Mapping[str, Any]) -> Archived:
    machine, spec = about["machines"][line.pop("machine")], line["spec"]
    record = {"electrons": None} | line | {key: machine[key] for key in _PROVENANCE}
    record["options"] = about["defaults"][line["options"]] | spec["options"]
    if columns := line.get("trace"):
        points = zip(*columns.values(), strict=True)
        record["trace"] = [dict(zip(columns, point, strict=True)) for point in points]
    return Archived(result_of(record), checked_calibration(machine["calibration_seconds"]))


def save_archive(runs: Mapping[str, Archived], folder: Path = ARCHIVE) -> None:
    """In place of what is there."""
    by_file: dict[Path, list[Archived]] = {}
    for _, run in sorted(runs.items()):
        by_file.setdefault(folder / "runs" / f"{slug(run.result.solver)}.jsonl", []).append(run)
    for path, own in by_file.items():
        _save_runs(path, own)
    for path in set(archive_files(folder)) - by_file.keys():
        path.unlink()


def _save_runs(path: Path, runs: Iterable[Archived]) -> None:
    machines: list[dict[str, Any]] = []
    defaults: list[dict[str, Any]] = []
    lines = []
    for run in runs:
        record = run.result.record()
        del record["format_version"]
        machine = {key: record.pop(key) for key in _PROVENANCE}
        spec, options = record.pop("spec"), record.pop("options")
        unchanged = {name: value for name, value in options.items() if name not in spec["options"]}
        if trace := record["trace"]:
            names = dict.fromkeys(name for point in trace for name in point)
            record["trace"] = {name: [point.get(name) for point in trace] for name in names}
        lines.append(
            {key: shortened(value) for key, value in record.items() if value not in (None, {})}
            | {"spec": spec, "options": _place(defaults, unchanged)}
            | {
                "machine": _place(
                    machines, machine | {"calibration_seconds": run.calibration_seconds}
                )
            }
        )
    about = {"format_version": FORMAT_VERSION, "runs": len(lines)}
    lines.insert(0, about | {"machines": machines, "defaults": defaults})
    texts = (json.dumps(line, allow_nan=False, separators=(",", ":")) for line in lines)
    write_text(path, "".join(f"{text}\n" for text in texts))


def _place(known: list[dict[str, Any]], value: dict[str, Any]) -> int:
    if value not in known:
        known.append(value)
    return known.index(value)
