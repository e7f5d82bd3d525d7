"""How a method's time to an accuracy grows with the sites and with the electrons of a suite."""

import itertools
from collections.abc import Iterator

import pandas as pd

from mmotbench.analysis.ranking import ACCURACIES, seconds_to
from mmotbench.analysis.scaling import power_law


def exponents(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each series, method and accuracy."""
    rows = []
    for about, x, series in _series(runs):
        for (method, own), accuracy in itertools.product(series.groupby("method"), ACCURACIES):
            time = seconds_to(accuracy)
            # A size at which only the lucky seeds got there would flatten the slope.
            whole = own[own[time].notna().groupby(own[x]).transform("all")]
            fit = {"method": method, "accuracy": accuracy, "sizes": whole[x].nunique()}
            rows.append(about | fit | vars(power_law(whole, x, time)))
    return pd.DataFrame(rows)


def _series(runs: pd.DataFrame) -> Iterator[tuple[dict[str, str], str, pd.DataFrame]]:
    """Wherever a problem comes in three sizes or more: its words, its variable and its runs."""
    electrons = runs.electrons.astype(float)
    kinds = [
        ("K", "n_sites", electrons, "N = {:g}"),
        ("N", "electrons", runs.n_sites, "K = {:g}"),
        ("N", "electrons", runs.n_sites / electrons, "K = {:g} N"),
    ]
    for variable, x, constant, words in kinds:
        for (problem, value), series in runs.groupby([runs.problem, constant], dropna=False):
            if series[x].nunique() >= 3:
                fixed = "" if pd.isna(value) else words.format(value)
                yield {"problem": problem, "variable": variable, "fixed": fixed}, x, series
