"""The workflow's job that writes `claims.csv`."""

import dataclasses
import functools
from pathlib import Path
from typing import Any

import pandas as pd

from mmotbench.analysis.claims import Judgement, Verdict, has_failures, judge, without_evidence
from mmotbench.analysis.frames import Runs
from mmotbench.files import write_text
from mmotbench.report.tables import csv_text
from mmotbench.runs.documents import load_document


def _judged(claim: dict[str, Any], frame: pd.DataFrame) -> Judgement:
    try:
        return judge(claim, frame)
    except (KeyError, NameError):  # a column is missing, which only failed runs excuse
        if not has_failures(frame):
            raise
        return without_evidence(claim)


def main(results: str, scale: str, *claim_files: str) -> None:
    @functools.cache
    def frame(data: str) -> pd.DataFrame:
        kind, name = data.split("/")
        if kind == "tables":
            return pd.read_csv(Path(results, f"{data}.csv"))
        runs = Runs.load(Path(results, "experiments", f"{name}.json"))
        return runs.frame() if kind == "runs" else runs.levels()

    rows = []
    for path in claim_files:
        document = load_document(Path(path), "claims")
        for claim in document["claims"]:
            judgement = _judged(claim, frame(claim["data"]))
            if scale == "smoke":
                judgement = dataclasses.replace(
                    judgement, verdict=Verdict.UNDECIDED, reason="The smoke scale decides nothing."
                )
            rows.append(
                {"source": f"{document['source']}, {claim['at']}", "claim": claim["claim"]}
                | dataclasses.asdict(judgement)
                | {"evidence": claim["data"].split("/")[1]}
            )
    write_text(Path(results, "claims.csv"), csv_text(pd.DataFrame(rows)))
