"""The tests of published claims, case by case. docs/scorecard.md states them in words."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np
import pandas as pd

from mmotbench.analysis.intervals import ROUNDING, Interval, of_ratio, of_summary, of_trials
from mmotbench.analysis.names import method_title

Claim = Mapping[str, Any]

KINDS = ("holds", "near", "at_most", "at_least", "ratio", "less", "rises", "falls")
# How each column that tells cases apart reads in a case's name.
_NAMING = {
    "solver": "{}",
    "problem": "{}",
    "sampling": "{}",
    "n_sites": "K = {:g}",
    "electrons": "N = {:g}",
    "level": "level {:g}",
    "accuracy": "ε = {:g}",
    "t_max": "t_max = {:g}",
    "weight": "λ = {:g}",
}


class Standing(Enum):
    HOLDS = auto()
    BETTER = auto()
    FAILS = auto()
    TIED = auto()
    WITHIN_SPREAD = auto()
    ONE_TRIAL = auto()
    MISSING = auto()
    TOO_SMALL = auto()


@dataclass(frozen=True)
class Case:
    """A claim on one problem or size."""

    name: str
    standing: Standing
    value: float = np.nan
    published: float = np.nan
    trials: int | None = None


def kind_of(claim: Claim) -> str:
    return next(kind for kind in KINDS if kind in claim)


def figure_of(claim: Claim) -> str:
    kind = kind_of(claim)
    figure: str = claim["show"] if kind == "holds" else claim[kind]["figure"]
    return figure


def matching(rows: pd.DataFrame, condition: str) -> pd.DataFrame:
    """As `rows.query`, which takes most of its time to prepare columns that are not named."""
    return rows.loc[rows[_named(rows, condition)].eval(condition)]


def _named(rows: pd.DataFrame, condition: str) -> list[str]:
    return [word for word in dict.fromkeys(re.findall(r"\w+", condition)) if word in rows]


def cases_of(claim: Claim, rows: pd.DataFrame) -> list[Case]:
    kind = kind_of(claim)
    cases = []
    for name, group in _groups(claim, rows):
        if kind == "holds":
            case = _condition(claim, name, group)
        elif kind in ("near", "at_most", "at_least"):
            case = _figure(kind, claim[kind], name, group)
        else:
            case = _comparison(kind, claim[kind], name, group)
        overruled = _overruled(claim, group)
        cases.append(Case(**vars(case) | {"standing": overruled}) if overruled else case)
    return cases


def _groups(claim: Claim, rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """A table's rows are a case each. Runs are one case, unless `each` splits them."""
    if "each" in claim:
        for key, group in rows.groupby(claim["each"], dropna=False):
            yield _name(dict(zip(claim["each"], key, strict=True))), group
    elif "trial" in rows or kind_of(claim) in ("ratio", "less", "rises", "falls"):
        yield "", rows
    else:
        varying = [column for column in _NAMING if column in rows and rows[column].nunique() > 1]
        for place in range(len(rows)):
            yield _name(rows.iloc[place][varying].to_dict()), rows.iloc[[place]]


def _name(values: Mapping[str, Any]) -> str:
    if "solver" in values:
        values = {**values, "solver": method_title(values["solver"])}
    parts = (
        _NAMING.get(column, f"{column} = {{}}").format(value) for column, value in values.items()
    )
    return " at ".join(parts).replace(" at hu-", " on hu-")


def _overruled(claim: Claim, group: pd.DataFrame) -> Standing | None:
    if "needs" in claim:
        test = _as_mapping(claim[kind_of(claim)])
        sides = [matching(group, test[side]) for side in ("left", "right") if side in test]
        if any(matching(side, claim["needs"]).empty for side in sides or [group]):
            return Standing.TOO_SMALL
    if "unless" in claim and len(matching(group, claim["unless"])):
        return Standing.TIED
    if "doubt" in claim and len(matching(group, claim["doubt"])):
        return Standing.WITHIN_SPREAD
    return None


def _as_mapping(test: object) -> Mapping[str, Any]:
    return test if isinstance(test, Mapping) else {}


def _lacks(group: pd.DataFrame, columns: list[str]) -> bool:
    unscored = "unscored" in group and group.unscored.any()
    return bool(group.empty or unscored or group[columns].isna().any(axis=None))


def _trials(group: pd.DataFrame) -> int | None:
    if "trial" in group:
        return int(group.trial.nunique())
    return int(group.trials.min()) if "trials" in group else None


def _condition(claim: Claim, name: str, group: pd.DataFrame) -> Case:
    used = _named(group, claim["holds"])
    known = group.dropna(subset=used)
    if len(matching(known, claim["holds"])) < len(known):
        standing = Standing.FAILS
    elif _lacks(group, [*used, claim["show"]]):
        standing = Standing.MISSING
    else:
        standing = Standing.HOLDS
    return Case(name, standing, group[claim["show"]].max(), trials=_trials(group))


def _figure(kind: str, test: Claim, name: str, group: pd.DataFrame) -> Case:
    """One figure against a published value or a limit."""
    figure = test["figure"]
    if "trial" in group:
        interval = of_trials(group[figure].dropna())
    else:
        interval = of_summary(group.iloc[0], figure)
    published = np.nan
    if kind == "near":
        published = test["target"] if "target" in test else group[f"{figure}_published"].iloc[0]
        standing = _in_band(test, interval, published)
    else:
        standing = _beside_limit(interval, test["limit"], below=kind == "at_most")
    if _lacks(group, [figure]) or (kind == "near" and np.isnan(published)):
        standing = Standing.MISSING
    return Case(name, standing, interval.value, published, _trials(group))


def _comparison(kind: str, test: Claim, name: str, group: pd.DataFrame) -> Case:
    """Left over right; with `along`, that at the largest value over that at the smallest."""
    figure = test["figure"]
    above, below = [group], []
    if "left" in test:
        above, below = [matching(group, test["left"])], [matching(group, test["right"])]
    if along := test.get("along"):
        values = group[along].dropna()
        if values.nunique() < 2:
            return Case(name, Standing.MISSING)

        def at(sides: list[pd.DataFrame], value: float) -> list[pd.DataFrame]:
            return [side[side[along] == value] for side in sides]

        first, last = values.min(), values.max()
        above, below = at(above, last) + at(below, first), at(below, last) + at(above, first)
    sides = above + below
    if any(_lacks(side, [figure]) for side in sides):
        return Case(name, Standing.MISSING)

    interval = of_ratio([side[figure] for side in above], [side[figure] for side in below])
    published = np.nan
    if all(_at_a_cap(side, figure) for side in sides):
        standing = Standing.TIED
    elif isinstance(test.get("target"), Mapping):
        published = test["target"][name]
        standing = _in_band(test, interval, published)
    elif kind == "ratio":
        standing = _in_band(test, interval, test["target"])
    else:
        standing = _beside_limit(interval, 1, below=kind != "rises", strictly=True)
    return Case(name, standing, interval.value, published, min(map(len, sides)))


def _at_a_cap(runs: pd.DataFrame, figure: str) -> bool:
    """A count that its limit has cut off, or an error that is down to rounding."""
    if figure == "iterations" and "status" in runs:
        return bool((runs.status == "iteration_limit").any())
    return bool((runs[figure] <= ROUNDING).all())


def _in_band(test: Claim, interval: Interval, target: float) -> Standing:
    """A mean inside the band counts. One outside it counts only if its whole interval is."""
    factor, slack = test.get("factor", 1), test.get("plus_minus", 0)
    floor, ceiling = target / factor - slack, target * factor + slack
    if test.get("one_sided"):
        floor = -np.inf
    if not interval.is_known:
        return Standing.ONE_TRIAL
    if floor <= interval.value <= ceiling:
        return Standing.HOLDS
    if interval.high < floor:
        return Standing.BETTER if test.get("lower_is_better") else Standing.FAILS
    return Standing.FAILS if interval.low > ceiling else Standing.WITHIN_SPREAD


def _beside_limit(
    interval: Interval, limit: float, below: bool, strictly: bool = False
) -> Standing:
    """The whole interval must be on one side."""
    if not interval.is_known:
        return Standing.ONE_TRIAL
    if interval.low == interval.high == limit:
        return Standing.WITHIN_SPREAD if strictly else Standing.HOLDS
    if interval.low <= limit <= interval.high:
        return Standing.WITHIN_SPREAD
    return Standing.HOLDS if (interval.high < limit) == below else Standing.FAILS
