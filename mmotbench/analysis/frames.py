"""Records and published figures as data frames."""

import dataclasses
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd

from mmotbench.locations import PUBLISHED
from mmotbench.problems.storage import Kept, load_kept

TUNED, PAPER_COST = "tuned", "paper's cost"
_FIGURES = [
    "objective",
    "upper_bound",
    "lower_bound",
    "gap",
    "err_obj",
    "reference_gap",
    "err_sce",
    "err_sce_mean_l1",
    "err_sce_relative_l1",
    "marginal_error",
    "collision_mass",
    "iterations",
]


@dataclass(frozen=True)
class Runs:
    """One experiment's records, as the workflow has collected them."""

    name: str
    title: str
    scale: str
    tables: list[str]
    figures: list[str]
    views: list[str]
    records: list[dict[str, Any]]
    results: Path

    @classmethod
    def load(cls, path: str | Path) -> Self:
        return cls(**json.loads(Path(path).read_bytes()), results=Path(path).parents[1])

    def frame(self) -> pd.DataFrame:
        """A row a run: the record's single values, its options and counts, its `mode`, and T."""
        frame = pd.DataFrame(
            {key: value for key, value in record.items() if not isinstance(value, dict | list)}
            | record["options"]
            | record["counts"]
            | {"mode": TUNED if record["options"].get("live_entries", True) else PAPER_COST}
            for record in self.records
        )
        return frame.astype(dict.fromkeys(_FIGURES, float)).assign(
            T=frame.cpu_seconds.astype(float)
        )

    def levels(self) -> pd.DataFrame:
        """As `frame`, but a multigrid run has a row for each of its levels."""
        records = [
            record | level | {"level": number}
            for record in self.records
            for number, level in enumerate(record["levels"] or [{}])
        ]
        return dataclasses.replace(self, records=records).frame()

    def traces(self) -> pd.DataFrame:
        """A row for each point of each trace, beside its run's problem, solver, mode and trial."""
        points = pd.DataFrame(
            point | {"key": record["key"]}
            for record in self.records
            for point in record["trace"] or []
        )
        if points.empty:
            points = pd.DataFrame(
                columns=["key", "iteration", "cpu_seconds", "objective", "err_obj"]
            )
        runs = self.frame()[["key", "problem", "solver", "n_sites", "mode", "trial"]]
        points = points.astype({"objective": float, "err_obj": float})
        return points.dropna(subset="objective").merge(runs.drop_duplicates("key"), on="key")

    def kept(self) -> dict[str, Kept]:
        """The first trials that returned a plan, by key, where the experiment keeps solutions."""
        return {
            record["key"]: load_kept(self.results / "solutions" / f"{record['key']}.npz")
            for record in self.records
            if record["trial"] == 0 and record["objective"] is not None
        }


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(PUBLISHED / f"{name}.csv", comment="#")
