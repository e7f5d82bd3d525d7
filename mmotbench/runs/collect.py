"""One experiment's records, fresh or stored, and the workflow's job that gathers them."""

import json
import statistics
from pathlib import Path
from typing import Any

from mmotbench.files import write_text
from mmotbench.runs import archive
from mmotbench.runs.experiments import Experiment, PlannedRun, load_experiment
from mmotbench.runs.record import Result, load_record
from mmotbench.runs.spec import STORED


def stored_runs(experiment: Experiment) -> dict[str, Any]:
    """As much of its paper scale as is stored. The fields of `analysis.frames.Runs`."""
    planned, stored = experiment.runs("paper"), archive.shipped()
    found = [(run, stored[run.spec.key]) for run in planned if run.spec.key in stored]
    # A ratio of times means nothing across machines of different speeds.
    usual = statistics.median_low([one.calibration_seconds for _, one in found] or [1])
    results = [(run, one.timed_like(usual)) for run, one in found]
    return _collected(experiment, "paper", results) | {
        "stored": True,
        "missing": len(planned) - len(found),
        "rescaled": sum(
            new is not old.result for (_, new), (_, old) in zip(results, found, strict=True)
        ),
    }


def _collected(
    experiment: Experiment, scale: str, results: list[tuple[PlannedRun, Result]]
) -> dict[str, Any]:
    return {
        "name": experiment.path.stem,
        "title": experiment.title,
        "scale": scale,
        "tables": experiment.tables,
        "figures": experiment.figures,
        "views": experiment.views,
        "records": [
            result.record() | {"key": run.spec.key, "trial": run.trial, "label": run.label}
            for run, result in results
        ],
    }


def warm(experiment_file: str, scale: str, *paths: str) -> None:
    load_experiment(Path(experiment_file)).runs("paper" if scale == STORED else scale)
    if scale == STORED:
        archive.shipped()


def main(experiment_file: str, scale: str, runs_folder: str, out: str) -> None:
    experiment = load_experiment(Path(experiment_file))
    if scale == STORED:
        collected = stored_runs(experiment)
    else:
        runs = experiment.runs(scale)
        results = [(run, load_record(Path(runs_folder, f"{run.spec.key}.json"))) for run in runs]
        collected = _collected(experiment, scale, results)
    write_text(out, json.dumps(collected))
