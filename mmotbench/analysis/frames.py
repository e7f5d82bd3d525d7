"""Records and published figures as data frames."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd

from mmotbench.locations import PUBLISHED

TUNED, PAPER_COST = "tuned", "paper's cost"
_FIGURES = ["objective", "err_obj", "err_sce", "marginal_error", "collision_mass", "iterations"]


@dataclass(frozen=True)
class Runs:
    """One experiment's records, as the workflow has collected them."""

    name: str
    title: str
    scale: str
    tables: list[str]
    figures: list[str]
    records: list[dict[str, Any]]

    @classmethod
    def load(cls, path: str | Path) -> Self:
        return cls(**json.loads(Path(path).read_bytes()))

    def frame(self) -> pd.DataFrame:
        """A row a run: the record's single values, its options, its `mode`, and T."""
        frame = pd.DataFrame(
            {key: value for key, value in record.items() if not isinstance(value, dict | list)}
            | record["options"]
            | {"mode": TUNED if record["options"].get("live_entries", True) else PAPER_COST}
            for record in self.records
        )
        return frame.astype(dict.fromkeys(_FIGURES, float)).assign(
            T=frame.cpu_seconds.astype(float)
        )

    def traces(self) -> pd.DataFrame:
        """A row for each point of each trace, beside its run's solver, size, mode and trial."""
        points = pd.DataFrame(
            [
                point | {"key": record["key"]}
                for record in self.records
                for point in record["trace"] or []
            ],
            columns=["key", "iteration", "cpu_seconds", "err_obj"],
        )
        runs = self.frame()[["key", "solver", "n_sites", "mode", "trial"]]
        return points.dropna().merge(runs.drop_duplicates("key"), on="key")


def published(name: str) -> pd.DataFrame:
    return pd.read_csv(PUBLISHED / f"{name}.csv", comment="#")
