"""The workflow's job that gathers one experiment's records into one file."""

import json
from pathlib import Path

from mmotbench.experiments.collected import collected, stored_runs
from mmotbench.experiments.experiment import load_experiment
from mmotbench.files import write_text
from mmotbench.records import archive
from mmotbench.records.record import load_record
from mmotbench.records.spec import STORED


def warm(experiment_file: str, scale: str, *paths: str) -> None:
    load_experiment(Path(experiment_file)).runs("paper" if scale == STORED else scale)
    if scale == STORED:
        archive.shipped()


def main(experiment_file: str, scale: str, runs_folder: str, out: str) -> None:
    experiment = load_experiment(Path(experiment_file))
    if scale == STORED:
        gathered = stored_runs(experiment)
    else:
        runs = experiment.runs(scale)
        results = [(run, load_record(Path(runs_folder, f"{run.spec.key}.json"))) for run in runs]
        gathered = collected(experiment, scale, results)
    write_text(out, json.dumps(gathered))
