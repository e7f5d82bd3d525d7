"""The report as a small static site: an overview, the scorecard, and a page for each source."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from mmotbench.analysis.claims import Verdict
from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import outcomes
from mmotbench.comparing.suites import latest_suites
from mmotbench.experiments.experiment import Experiment
from mmotbench.files import write_text
from mmotbench.report.pages.findings import findings
from mmotbench.report.pages.sources import PAGES, page_of
from mmotbench.report.pages.templating import render_template

VERDICTS = [
    one.value for one in (Verdict.REPRODUCED, Verdict.BETTER, Verdict.DIFFERS, Verdict.UNDECIDED)
]


@dataclass(frozen=True)
class Site:
    results: Path
    experiments: Mapping[str, Experiment]
    collected: list[Runs]
    runs: pd.DataFrame
    planned: int
    """The runs of the scale. Only the stored one can have fewer."""

    def write(self) -> None:
        claims, boards = self._claims(), self._leaderboards()
        troubled = self.runs[self.runs.status.isin(["invalid", "failed", "skipped"])]
        shared = {
            "pages": PAGES,
            "verdicts": VERDICTS,
            "claims": claims,
            "scale": self.collected[0].scale,
            "stored": self.collected[0].stored,
            "guests": list(dict.fromkeys(name for runs in self.collected for name in runs.guests)),
            "parts": {
                path.stem: json.loads(path.read_bytes())
                for path in self.results.glob("parts/*.json")
            },
            "experiments": {
                page: {name: one for name, one in self.experiments.items() if page_of(name) == page}
                for page in PAGES
            },
            "totals": {
                name: Counter(
                    claim["verdict"]
                    for claim in claims
                    if (claim["paper"], claim["origin"]) == (name, "paper")
                )
                for name, page in PAGES.items()
                if page.source
            },
        }

        def write(name: str, template: str, **values: object) -> None:
            page = render_template(f"{template}.html", here=name, **shared, **values)
            write_text(self.results / f"{name}.html", page)

        for name in PAGES:
            write(name, "source")
        write("scorecard", "scorecard")
        write("leaderboards", "leaderboards", boards=boards)
        write(
            "runs",
            "runs",
            runs=self.runs,
            outcomes=outcomes(self.runs.status).replace("_", " "),
            missing=self.planned - len(self.runs),
            troubled=[
                row | {"changed": json.loads(row["spec"])["options"]}
                for row in troubled.to_dict("records")
            ],
        )
        sentences = findings(self.results / "tables")
        found = [(text, self._evidence(table)[1]) for table, text in sentences.items()]
        write("index", "index", findings=found, boards=boards)

    def _evidence(self, name: str) -> tuple[str, str]:
        """The experiment behind a table's or an experiment's name, and the link to it."""
        for maker, experiment in self.experiments.items():
            if name in experiment.tables:
                return maker, f"{page_of(maker)}.html#table-{name}"
        return name, f"{page_of(name)}.html#experiment-{name}"

    def _claims(self) -> list[dict[str, Any]]:
        claims = pd.read_csv(self.results / "claims.csv", dtype=str, keep_default_na=False)
        papers = {page.source: name for name, page in PAGES.items()}
        rows = []
        for claim in claims.to_dict("records"):
            experiment, link = self._evidence(claim["evidence"])
            paper = papers.get(claim["source"].partition(",")[0], "ours")
            rows.append(claim | {"experiment": experiment, "link": link, "paper": paper})
        return rows

    def _leaderboards(self) -> list[dict[str, Any]]:
        tables = {
            suite.label: (
                suite,
                self.results / f"leaderboards/{suite.label}/tables/leaderboard.csv",
            )
            for suite in sorted(latest_suites(), key=lambda one: one.name != "standard")
        }
        return [
            {"suite": suite, "methods": list(pd.read_csv(path).method)}
            for suite, path in tables.values()
            if path.exists()
        ]
