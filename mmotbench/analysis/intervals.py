"""What the trials say of a figure: its value, between two one-sided 95% limits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

_LEVEL = 0.95
ROUNDING = 1e-9
"""Errors below this count as equal."""


@dataclass(frozen=True)
class Interval:
    """One trial gives no limits: they are NaN."""

    value: float
    low: float = np.nan
    high: float = np.nan

    @property
    def is_known(self) -> bool:
        return not np.isnan([self.value, self.low, self.high]).any()


def of_mean(mean: float, deviation: float, trials: int) -> Interval:
    """Student's."""
    if trials < 2:
        return Interval(mean)
    margin = stats.t.ppf(_LEVEL, trials - 1) * deviation / np.sqrt(trials)
    return Interval(mean, mean - margin, mean + margin)


def of_summary(row: pd.Series, figure: str) -> Interval:
    """From a table's own limits, or its spread. A figure with neither is exact."""
    value = row[figure]
    if f"{figure}_low" in row:
        return Interval(value, row[f"{figure}_low"], row[f"{figure}_high"])
    if f"{figure}_sd" in row:
        return of_mean(value, row[f"{figure}_sd"], row.trials)
    return Interval(value, value, value)


def of_trials(values: pd.Series) -> Interval:
    """Of their geometric mean, as errors and times spread by factors."""
    return of_ratio([values], [])


def of_ratio(above: Sequence[pd.Series], below: Sequence[pd.Series]) -> Interval:
    """The product of some geometric means over that of others: Welch's, on the logarithms."""
    logs = [np.log(values.clip(lower=ROUNDING)) for values in above]
    logs += [-np.log(values.clip(lower=ROUNDING)) for values in below]
    mean, counts = sum(log.mean() for log in logs), np.array([len(log) for log in logs])
    if counts.min() < 2:
        return Interval(float(np.exp(mean)))
    variances = np.array([log.var() for log in logs]) / counts
    margin = 0.0
    if variances.sum() > 1e-30:
        freedom = variances.sum() ** 2 / (variances**2 / (counts - 1)).sum()
        margin = stats.t.ppf(_LEVEL, freedom) * np.sqrt(variances.sum())
    return Interval(*np.exp([mean, mean - margin, mean + margin]))
