"""Methods ranked on a suite. A run without a valid plan always counts, as the worst there is."""

import dataclasses
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.stats import wilcoxon

from mmotbench.analysis.scaling import power_law
from mmotbench.arrays import Floats
from mmotbench.records.baselines import Baseline
from mmotbench.records.record import Result

ACCURACIES = (1e-1, 1e-2, 1e-3, 1e-4)
BEST, WORST = 1e-6, 10.0
"""The range of a run's excess. The optimum is not known much better than `BEST`."""
TIME_SHIFT = 0.1  # seconds
LEVEL = 0.05


def run_frame(
    methods: Mapping[str, Baseline], optima: Mapping[str, float], time_limit: float
) -> pd.DataFrame:
    """A row a run. `excess` is upper_bound / optimum − 1. A failure is `charged` the time limit.

    `seconds to` an accuracy is when the run first had so good a plan, if it ever had.
    """
    runs = [(name, run) for name, baseline in methods.items() for run in baseline.runs]
    frame = pd.DataFrame(
        {
            "method": name,
            "case": run.case,
            **{key: getattr(run.result, key) for key in ("problem", "n_sites", "seed", "message")},
            "status": run.result.status.value,
            "valid": run.result.valid and run.result.upper_bound is not None,
            **{
                key: getattr(run.result, key) for key in ("objective", "upper_bound", "lower_bound")
            },
            "cpu_seconds": run.result.cpu_seconds,
        }
        for name, run in runs
    ).astype(dict.fromkeys(["objective", "upper_bound", "lower_bound", "cpu_seconds"], float))
    bounds, seconds = frame.upper_bound.where(frame.valid), frame.cpu_seconds.fillna(0)
    optimum = frame.case.map(optima).fillna(bounds.groupby(frame.case).transform("min"))
    results = [run.result for _, run in runs]
    if not progress_counts(methods):
        results = [dataclasses.replace(result, trace=None) for result in results]
    courses = list(map(course, results, optimum))
    return frame.assign(
        optimum=optimum,
        excess=np.nan_to_num(_excess(bounds.to_numpy(), optimum.to_numpy()), nan=WORST),
        charged=seconds.where(frame.valid, seconds.clip(lower=time_limit)),
        **{
            f"seconds to {accuracy:g}": pd.Series(
                min(times[excess <= accuracy], default=np.nan) for times, excess in courses
            ).where(frame.valid)
            for accuracy in ACCURACIES
        },
    )


def progress_counts(methods: Mapping[str, Baseline]) -> bool:
    """A run reused from the paper scale has only its last plan, so beside one no other counts."""
    return not any(run.result.reused_from for one in methods.values() for run in one.runs)


def course(result: Result, optimum: float) -> tuple[Floats, Floats]:
    """The CPU seconds and the excess of each valid plan of a run, its last one included."""
    points = [*(result.trace or []), *([vars(result)] if result.valid else [])]
    plans = [one for one in points if one.get("upper_bound") is not None]
    seconds = np.array([one["cpu_seconds"] or 0.0 for one in plans])
    bounds = np.array([one["upper_bound"] for one in plans])
    return seconds, _excess(bounds, optimum)


def _excess(bounds: Floats, optimum: Floats | float) -> Floats:
    return np.clip(bounds / optimum - 1, BEST, WORST)


def shifted_geometric_mean(values: pd.Series, shift: float) -> float:
    return float(np.exp(np.log(values + shift).mean()) - shift)


def leaderboard(runs: pd.DataFrame, by: tuple[str, ...] = ("method",)) -> pd.DataFrame:
    """Most accurate first, and of equals the fastest."""
    solved = {f"within {accuracy:g}": runs.excess <= accuracy for accuracy in ACCURACIES}
    board = (
        runs.assign(**solved)
        .groupby(list(by), sort=False)
        .agg(
            runs=("valid", "size"),
            valid=("valid", "mean"),
            **{name: (name, "mean") for name in solved},
            excess=("excess", lambda values: shifted_geometric_mean(values, BEST)),
            seconds=("charged", lambda values: shifted_geometric_mean(values, TIME_SHIFT)),
        )
    )
    return board.sort_values(["excess", "seconds"], kind="stable").reset_index()


def over_seeds(runs: pd.DataFrame, by: tuple[str, ...]) -> pd.DataFrame:
    """The least and the largest of the leaderboard's means, were there only one of the seeds."""
    seeds = leaderboard(runs, (*by, "seed")).groupby(list(by))
    ends = {"least": "min", "largest": "max"}
    return seeds.agg(
        **{f"{one}_{end}": (one, ends[end]) for one in ("excess", "seconds") for end in ends}
    )


def on_pareto_front(board: pd.DataFrame) -> pd.Series:
    """Whether no other row is as good in both excess and seconds, and better in one."""
    points = board[["excess", "seconds"]].to_numpy()
    beaten = (points[:, None] >= points).all(axis=2) & (points[:, None] > points).any(axis=2)
    return pd.Series(~beaten.any(axis=1), board.index)


def times_to(runs: pd.DataFrame, accuracy: float) -> pd.DataFrame:
    """A column a method and a row a problem and seed: the time to one of `ACCURACIES`.

    It is ∞ if the run never gets there, and NaN where the method lacks that seed.
    """
    seconds = runs[f"seconds to {accuracy:g}"].clip(lower=1e-3).fillna(np.inf)
    return runs.assign(seconds=seconds).pivot(
        index=["case", "seed"], columns="method", values="seconds"
    )


def performance_ratios(runs: pd.DataFrame, accuracy: float) -> pd.DataFrame:
    """Of Dolan and Moré: each time over the best method's."""
    times = times_to(runs, accuracy)
    return times.div(times.min(axis=1), axis=0).fillna(np.inf).where(times.notna())


def exponents(runs: pd.DataFrame) -> pd.DataFrame:
    """Of time against the number of sites, wherever a problem comes in three sizes or more."""
    sizes = runs.groupby("problem").n_sites.transform("nunique")
    rows = []
    for (problem, method), own in runs[sizes >= 3].groupby(["problem", "method"], sort=False):
        # A size at which any run was cut short or failed would flatten the slope.
        whole = (own.valid & (own.status != "time_limit")).groupby(own.n_sites).transform("all")
        law = power_law(own[whole], "n_sites", "cpu_seconds")
        rows.append(
            {
                "problem": problem,
                "method": method,
                "sizes": own[whole].n_sites.nunique(),
                **vars(law),
            }
        )
    return pd.DataFrame(rows)


def head_to_head(runs: pd.DataFrame, own: list[str]) -> pd.DataFrame:
    """Each of the `own` methods against each other one, run by run, in accuracy and in time.

    The test is Wilcoxon's on the logarithms' differences, with Holm's correction over all rows.
    """
    measures = {"accuracy": (runs.excess + BEST, 1.01), "time": (runs.charged + TIME_SHIFT, 1.1)}
    rows = []
    for measure, (values, close) in measures.items():
        logs = runs.assign(log=np.log(values)).pivot(
            index=["case", "seed"], columns="method", values="log"
        )
        for place, method in enumerate(own):
            for other in runs.method.unique():
                if other in own[: place + 1]:
                    continue
                lead = (logs[other] - logs[method]).dropna()  # on the seeds that both have
                clear = lead[lead.abs() > np.log(close)]
                test = (
                    wilcoxon(clear, method="approx" if len(clear) > 50 else "exact")
                    if len(clear)
                    else None
                )
                rows.append(
                    {
                        "method": method,
                        "against": other,
                        "measure": measure,
                        "wins": (clear > 0).sum(),
                        "ties": len(lead) - len(clear),
                        "losses": (clear < 0).sum(),
                        "p": test.pvalue if test else 1.0,
                        "ahead": (clear.abs().rank() * np.sign(clear)).sum() > 0,
                    }
                )
    if not rows:
        return pd.DataFrame()
    table = pd.DataFrame(rows)
    table["p_corrected"] = holm(table.p)
    verdicts = table.pop("ahead").map({True: "win", False: "loss"})
    return table.assign(verdict=verdicts.where(table.p_corrected < LEVEL, "tie"))


def holm(p: pd.Series) -> pd.Series:
    ordered = p.sort_values(kind="stable")
    return (ordered * np.arange(len(p), 0, -1)).cummax().clip(upper=1).reindex(p.index)
