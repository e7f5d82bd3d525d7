"""Two methods against each other, on the problems that both have solved."""

import numpy as np
import pandas as pd
from scipy.stats import wilcoxon

from mmotbench.analysis.ranking import TIME_SHIFT

LEVEL = 0.05
NOT_SIGNIFICANT = "not significant"
_CLOSE = {"accuracy": 1.01, "time": 1.1}  # the ratios within which two figures are level


def head_to_head(runs: pd.DataFrame, own: list[str]) -> pd.DataFrame:
    """Each of the `own` methods against each other one, in accuracy and in time.

    A problem is one sample, however many seeds it has. The test is Wilcoxon's on the logarithms'
    differences, with Holm's correction over all rows.
    """
    rows = []
    for measure, values in {"accuracy": runs.excess, "time": runs.charged + TIME_SHIFT}.items():
        logs = runs.assign(log=np.log(values.where(runs.solved))).pivot(
            index=["case", "seed"], columns="method", values="log"
        )
        for place, method in enumerate(own):
            rows += [
                {"method": method, "against": other, "measure": measure}
                | _duel(logs[method], logs[other], _CLOSE[measure])
                for other in runs.method.unique()
                if other not in own[: place + 1]
            ]
    if not rows:
        return pd.DataFrame()
    table = pd.DataFrame(rows)
    table["p_corrected"] = holm(table.p)
    verdicts = table.pop("ahead").map({True: "win", False: "loss"})
    return table.assign(verdict=verdicts.where(table.p_corrected < LEVEL, NOT_SIGNIFICANT))


def _duel(own: pd.Series, other: pd.Series, close: float) -> dict[str, object]:
    """Of logarithms by problem and seed, which are NaN where a run has not solved its problem."""
    lead = (other - own).dropna().groupby("case").mean()
    clear = lead[lead.abs() > np.log(close)]
    by_own, by_other = (logs.notna().groupby("case").any() for logs in (own, other))
    return {
        "problems": len(lead),
        "only_method": (by_own & ~by_other).sum(),
        "only_against": (by_other & ~by_own).sum(),
        "wins": (clear > 0).sum(),
        "ties": len(lead) - len(clear),
        "losses": (clear < 0).sum(),
        "p": _p_value(clear) if len(lead) else np.nan,
        "ahead": (clear.abs().rank() * np.sign(clear)).sum() > 0,
    }


def _p_value(leads: pd.Series) -> float:
    return float(wilcoxon(leads).pvalue) if len(leads) > 1 else 1.0


def holm(p: pd.Series) -> pd.Series:
    """Over the tests that were made."""
    ordered = p.dropna().sort_values(kind="stable")
    return (ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1).reindex(p.index)
