"""The workflow's last job: the report, and `runs.csv`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import outcomes
from mmotbench.experiments.schedule import Schedule
from mmotbench.files import write_text
from mmotbench.report.pages.templating import render_template
from mmotbench.report.tables import csv_text


def all_runs(experiments: list[Runs]) -> pd.DataFrame:
    """A row for each distinct run, with the experiments that use it."""
    rows: dict[str, dict[str, Any]] = {}
    for runs in experiments:
        for record in runs.records:
            row = {"key": record["key"], "experiments": ""}
            row |= {key: v for key, v in record.items() if key not in ("trace", "levels", "label")}
            row |= {key: json.dumps(v) for key, v in row.items() if isinstance(v, dict)}
            row = rows.setdefault(record["key"], row)
            row["experiments"] = " ".join(dict.fromkeys([*row["experiments"].split(), runs.name]))
    return pd.DataFrame(rows.values())


def render(
    experiments: list[Runs],
    runs: pd.DataFrame,
    parts: dict[str, Any],
    claims: pd.DataFrame,
    leaderboards: Sequence[str] = (),
) -> str:
    troubled = runs[runs.status.isin(["invalid", "failed", "skipped"])]
    return render_template(
        "index.html",
        leaderboards=leaderboards,
        scale=experiments[0].scale,
        stored=experiments[0].stored,
        missing=len(Schedule.from_config({"scale": "paper"}).runs) - len(runs)
        if experiments[0].stored
        else 0,
        experiments=experiments,
        parts=parts,
        claims=claims.to_dict("records"),
        verdicts=outcomes(claims.verdict[claims.origin == "paper"]),
        variants=int((claims.origin == "variant").sum()),
        run_count=len(runs),
        outcomes=outcomes(runs.status),
        cpu_minutes=runs.cpu_seconds.sum() / 60,
        processors=runs.processor.dropna().unique(),
        commits=runs.commit.dropna().unique(),
        troubled=[
            row | {"changed": json.loads(row["spec"])["options"]}
            for row in troubled.to_dict("records")
        ],
    )


def main(results: str, *experiment_files: str) -> None:
    experiments = [Runs.load(path) for path in experiment_files]
    parts = {
        path.stem: json.loads(path.read_bytes()) for path in Path(results).glob("parts/*.json")
    }
    runs = all_runs(experiments)
    claims = pd.read_csv(Path(results, "claims.csv"), dtype=str, keep_default_na=False)
    write_text(Path(results, "runs.csv"), csv_text(runs))
    boards = sorted(path.parent.name for path in Path(results).glob("leaderboards/*/index.html"))
    write_text(Path(results, "index.html"), render(experiments, runs, parts, claims, boards))
