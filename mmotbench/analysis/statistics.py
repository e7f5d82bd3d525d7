"""Means and spreads over trials."""

from collections.abc import Sequence

import pandas as pd


def summarise(frame: pd.DataFrame, by: Sequence[str], figures: Sequence[str]) -> pd.DataFrame:
    """Each figure's mean and standard deviation (NAME_sd) over the runs that have it.

    An invalid run counts towards them. `outcomes` says how all the runs ended, and `unscored`
    counts those that lack a figure which others of their group have.
    """
    groups = frame.groupby(list(by), sort=False, dropna=False)
    columns = {"trials": ("status", "size"), "outcomes": ("status", outcomes)}
    for figure in figures:
        columns |= {figure: (figure, "mean"), f"{figure}_sd": (figure, "std")}
    lacking = frame[list(figures)].isna() & (groups[list(figures)].transform("count") > 0)
    groups = frame.assign(unscored=lacking.any(axis=1)).groupby(list(by), sort=False, dropna=False)
    return groups.agg(**columns, unscored=("unscored", "sum")).reset_index()


def outcomes(statuses: pd.Series) -> str:
    """As in "2 converged, 1 invalid"."""
    return ", ".join(f"{count} {status}" for status, count in statuses.value_counts().items())
