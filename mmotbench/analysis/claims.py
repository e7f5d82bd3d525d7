"""Verdicts on published claims. docs/scorecard.md states the tests in words."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

_LEVEL = 0.95  # one-sided
_FLOOR = 1e-9  # errors below this are rounding, and count as equal


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    BETTER = "better"
    DIFFERS = "differs"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Case:
    """A claim on one problem or size. The truth is between `low` and `high`, if those are known."""

    value: float
    low: float
    high: float
    target: float = 1.0


@dataclass(frozen=True)
class Judgement:
    published: str
    measured: str
    verdict: Verdict
    reason: str


def judge(claim: Mapping[str, Any], frame: pd.DataFrame) -> Judgement:
    rows = frame.query(claim["rows"]) if "rows" in claim else frame
    if has_failures(rows):
        return without_evidence(claim)
    published = claim.get("published", "")
    if "holds" in claim:
        judgement = _holds(claim, rows) if len(rows) else None
    elif "near" in claim:
        cases = [_tabulated(row, claim["near"]["figure"]) for _, row in rows.iterrows()]
        published = published or _listed([case.target for case in cases])
        judgement = _within(claim["near"], cases, published) if cases else None
    else:
        judgement = _compared(claim, rows)

    cost = f" Estimated cost: {claim['cost']}." if "cost" in claim else ""
    if judgement is None:
        return Judgement(published, "", Verdict.UNDECIDED, f"This scale has no runs for it.{cost}")
    if "needs" in claim and rows.query(claim["needs"]).empty:
        reason = f"This scale is too small: it needs {claim['needs']}.{cost}"
        return Judgement(published, judgement.measured, Verdict.UNDECIDED, reason)
    return dataclasses.replace(judgement, reason=judgement.reason + _circumstances(rows))


def _circumstances(rows: pd.DataFrame) -> str:
    """What a reader should know of the runs behind a verdict."""
    notes = ""
    if "n_sites" in rows:
        sizes = dict.fromkeys(f"{size:.0f}" for size in (rows.n_sites.min(), rows.n_sites.max()))
        notes += f" On {' to '.join(sizes)} sites."
    return notes + " Some of the plans are invalid." * _any_ended(rows, "invalid")


def has_failures(frame: pd.DataFrame) -> bool:
    return _any_ended(frame, "failed")


def _any_ended(frame: pd.DataFrame, status: str) -> bool:
    endings = frame.get("status", frame.get("outcomes"))
    return endings is not None and bool(endings.str.contains(status).any())


def without_evidence(claim: Mapping[str, Any]) -> Judgement:
    reason = "Runs that it needs have failed."
    return Judgement(claim.get("published", ""), "", Verdict.UNDECIDED, reason)


def _listed(values: Sequence[float]) -> str:
    shown = [f"{value:.5g}" if value == round(value, 4) else f"{value:.4g}" for value in values]
    return ", ".join(shown)


def _holds(claim: Mapping[str, Any], rows: pd.DataFrame) -> Judgement:
    met, shown = len(rows.query(claim["holds"])), rows[claim["show"]]
    span = " to ".join(dict.fromkeys(f"{value:.4g}" for value in (shown.min(), shown.max())))
    return Judgement(
        claim["published"],
        f"{claim['show']} {span}",
        Verdict.REPRODUCED if met == len(rows) else Verdict.DIFFERS,
        f"{claim['holds']} in {met} of {len(rows)} cases.",
    )


def _tabulated(row: pd.Series, figure: str) -> Case:
    """With the table's own interval, or one from its spread. A count is exact."""
    value, target = row[figure], row[f"{figure}_published"]
    if f"{figure}_low" in row:
        return Case(value, row[f"{figure}_low"], row[f"{figure}_high"], target)
    margin = 0.0
    if f"{figure}_sd" in row:
        margin = stats.t.ppf(_LEVEL, row.trials - 1) * row[f"{figure}_sd"] / np.sqrt(row.trials)
    return Case(value, value - margin, value + margin, target)


def _within(test: Mapping[str, Any], cases: list[Case], published: str) -> Judgement:
    """A mean inside the band counts. One outside it counts only if its whole interval is."""
    factor, slack = test.get("factor", 1), test.get("plus_minus", 0)
    inside = below = above = 0
    for case in cases:
        floor, ceiling = case.target / factor - slack, case.target * factor + slack
        inside += floor <= case.value <= ceiling
        below += case.high < floor
        above += case.low > ceiling
    gain = below if test.get("lower_is_better") else 0
    unclear = len(cases) - inside - below - above
    if above or below > gain:
        verdict = Verdict.DIFFERS
    elif unclear:
        verdict = Verdict.UNDECIDED
    else:
        verdict = Verdict.BETTER if gain else Verdict.REPRODUCED
    band = f"a factor of {factor:g}" if "factor" in test else f"±{slack:g}"
    others = {"clearly below": below, "clearly above": above, "unclear from so few trials": unclear}
    rest = "".join(f", {count} {words}" for words, count in others.items() if count)
    reason = f"{inside} of {len(cases)} within {band}{rest}."
    return Judgement(published, _listed([case.value for case in cases]), verdict, reason)


def _compared(claim: Mapping[str, Any], rows: pd.DataFrame) -> Judgement | None:
    """The tests on the ratio of two groups of runs."""
    kind = next(kind for kind in ("ratio", "less", "rises", "falls") if kind in claim)
    test = claim[kind]
    groups = [group for _, group in rows.groupby(claim["each"])] if "each" in claim else [rows]
    cases = [case for group in groups if (case := _ratio(test, group))]
    if not cases:
        return None
    if kind == "ratio":
        return _within(test, cases, claim["published"])

    lower, higher = sum(case.high < 1 for case in cases), sum(case.low > 1 for case in cases)
    agreeing, opposed = (higher, lower) if kind == "rises" else (lower, higher)
    unclear = len(cases) - agreeing - opposed
    verdict = Verdict.DIFFERS if opposed else Verdict.UNDECIDED if unclear else Verdict.REPRODUCED
    return Judgement(
        claim["published"],
        "ratio " + ", ".join(f"{case.value:.2g}" for case in cases),
        verdict,
        f"Of {len(cases)} cases, {agreeing} clearly so, {opposed} clearly the other way, and "
        f"{unclear} within the spread of the trials.",
    )


def _ratio(test: Mapping[str, Any], rows: pd.DataFrame) -> Case | None:
    """Left over right; with `along`, its value at the largest over that at the smallest.

    A ratio of geometric means, with Welch's interval on the logarithms.
    """
    rows = rows.dropna(subset=test["figure"])
    sides = [(1, rows)]
    if "left" in test:
        sides = [(1, rows.query(test["left"])), (-1, rows.query(test["right"]))]
    if along := test.get("along"):
        common = sorted(set.intersection(*(set(side[along]) for _, side in sides)))
        if len(common) < 2:
            return None
        ends = ((1, common[-1]), (-1, common[0]))
        sides = [(sign * end, side[side[along] == x]) for sign, side in sides for end, x in ends]
    logs = [sign * np.log(side[test["figure"]].clip(lower=_FLOOR)) for sign, side in sides]
    if not all(map(len, logs)):
        return None

    mean, counts = sum(log.mean() for log in logs), np.array([len(log) for log in logs])
    variances = np.array([log.var() for log in logs]) / counts  # NaN for a single trial
    margin = variances.sum()
    if margin > 0:
        freedom = variances.sum() ** 2 / (variances**2 / (counts - 1)).sum()
        margin = stats.t.ppf(_LEVEL, freedom) * np.sqrt(variances.sum())
    value, low, high = np.exp([mean, mean - margin, mean + margin])
    return Case(value, low, high, test.get("target", 1.0))
