"""The workflow's job that writes `claims.csv`."""

import dataclasses
import functools
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from mmotbench.analysis.claims import Judgement, Verdict, has_failures, judge, without_evidence
from mmotbench.analysis.frames import Runs
from mmotbench.files import write_text
from mmotbench.report import making
from mmotbench.report.tables import csv_text
from mmotbench.runs.documents import load_document
from mmotbench.runs.experiments import load_experiments
from mmotbench.runs.spec import STORED

Judge = Callable[[dict[str, Any]], Judgement]


def _judged(claim: dict[str, Any], frame: pd.DataFrame, incomplete: bool = False) -> Judgement:
    try:
        return judge(claim, frame)
    except (KeyError, NameError):  # a column is missing, which only absent runs excuse
        if has_failures(frame):
            return without_evidence(claim)
        if not incomplete:
            raise
        return Judgement(claim.get("published", ""), "", Verdict.UNDECIDED, "It has no runs.")


def _of_runs(kind: str, runs: Runs) -> pd.DataFrame:
    if not runs.records:
        return pd.DataFrame()
    return runs.frame() if kind == "runs" else runs.levels()


def fresh_judge(results: Path) -> Judge:
    @functools.cache
    def frame(data: str) -> pd.DataFrame:
        kind, name = data.split("/")
        if kind == "tables":
            return pd.read_csv(results / f"{data}.csv")
        return _of_runs(kind, Runs.load(results / "experiments" / f"{name}.json"))

    return lambda claim: _judged(claim, frame(claim["data"]))


def stored_judge() -> Judge:
    """On the stored records. Its reason says how many of the experiment's runs they lack."""
    makers = {table: name for name, one in load_experiments().items() for table in one.tables}
    stored = functools.cache(Runs.of_archive)

    @functools.cache
    def evidence(data: str) -> tuple[Runs, pd.DataFrame]:
        kind, name = data.split("/")
        if kind != "tables":
            return stored(name), _of_runs(kind, stored(name))
        runs = stored(makers[name])
        return runs, pd.read_csv(io.StringIO(csv_text(making.table(name, runs).data)))

    def judged(claim: dict[str, Any]) -> Judgement:
        runs, frame = evidence(claim["data"])
        if runs.missing and claim.get("show") in frame:  # no figure, for want of a run
            frame = frame.dropna(subset=claim["show"])
        found = _judged(claim, frame, incomplete=runs.missing > 0)
        if not runs.missing:
            return found
        planned = len(runs.records) + runs.missing
        reason = f"{found.reason} On {len(runs.records)} of the experiment's {planned} runs only."
        return dataclasses.replace(found, reason=reason)

    return judged


def main(results: str, scale: str, *claim_files: str) -> None:
    own = stored_judge() if scale == STORED else fresh_judge(Path(results))
    beside = stored_judge() if scale in ("quick", "paper") else None
    rows = []
    for path in claim_files:
        document = load_document(Path(path), "claims")
        for claim in document["claims"]:
            judgement = own(claim)
            if scale == "smoke":
                judgement = dataclasses.replace(
                    judgement, verdict=Verdict.UNDECIDED, reason="The smoke scale decides nothing."
                )
            rows.append(
                {"source": f"{document['source']}, {claim['at']}", "claim": claim["claim"]}
                | dataclasses.asdict(judgement)
                | {"evidence": claim["data"].split("/")[1]}
            )
            if beside:
                stored = beside(claim)
                rows[-1] |= {
                    "stored": stored.measured,
                    "stored_verdict": stored.verdict,
                    "stored_reason": stored.reason,
                }
    write_text(Path(results, "claims.csv"), csv_text(pd.DataFrame(rows)))
