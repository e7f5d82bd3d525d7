"""Means and spreads over trials."""

from collections.abc import Sequence

import pandas as pd

_LATER_FIGURES = ("err_sce_paper", "estimated_seconds", "T_dense")


def predating(frame: pd.DataFrame, figure: str) -> pd.Series:
    """The runs whose records are of a format without this figure. They are no trials of it."""
    if not figure.startswith(_LATER_FIGURES) or "outdated" not in frame:
        return pd.Series(False, index=frame.index)
    return frame.outdated & frame[figure].isna()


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
    for figure in figures:
        if (earlier := predating(frame, figure)).any():
            lacking[figure] &= ~earlier
            columns[f"{figure}_trials"] = (figure, "count")
    groups = frame.assign(unscored=lacking.any(axis=1)).groupby(list(by), sort=False, dropna=False)
    return groups.agg(**columns, unscored=("unscored", "sum")).reset_index()


def outcomes(statuses: pd.Series) -> str:
    """As in "2 converged, 1 invalid"."""
    return ", ".join(f"{count} {status}" for status, count in statuses.value_counts().items())
