"""The workflow's job that gathers one experiment's records."""

import json
from pathlib import Path

from mmotbench.files import write_text
from mmotbench.runs.experiments import load_experiment
from mmotbench.runs.record import load_record


def main(experiment_file: str, scale: str, runs_folder: str, out: str) -> None:
    experiment = load_experiment(Path(experiment_file))
    records = [
        load_record(Path(runs_folder, f"{run.spec.key}.json")).record()
        | {"key": run.spec.key, "trial": run.trial, "label": run.label}
        for run in experiment.runs(scale)
    ]
    collected = {
        "name": experiment.path.stem,
        "title": experiment.title,
        "scale": scale,
        "tables": experiment.tables,
        "figures": experiment.figures,
        "views": experiment.views,
        "records": records,
    }
    write_text(out, json.dumps(collected))
