"""Table 1 of Hu et al., with measurements beside it."""

import dataclasses

import numpy as np
import pandas as pd

from mmotbench.analysis.frames import Runs, published
from mmotbench.analysis.scaling import power_law
from mmotbench.analysis.statistics import summarise
from mmotbench.report.style import SPREAD
from mmotbench.report.tables import Table, numbers, with_interval, with_spread

_WARM_UP = 4  # iterations left out of the time: they draw the start, and S-KLALM's sample


def table_1(runs: Runs) -> Table:
    frame = runs.frame()
    ends = runs.traces().query(f"iteration >= {_WARM_UP}").groupby("key")
    spans = ends[["cpu_seconds", "iteration"]].agg(np.ptp)
    frame["milliseconds"] = frame.key.map(1e3 * spans.cpu_seconds / spans.iteration)
    subproblems = frame.iterations * (frame.electrons - 1)
    frame["entries"], frame["sweeps"] = (
        frame.kernel_entries / subproblems,
        frame.sweeps / subproblems,
    )

    laws = pd.DataFrame(
        {"solver": solver, "largest": group.n_sites.max()}
        | dataclasses.asdict(power_law(group, "n_sites", "milliseconds"))
        for solver, group in frame.groupby("solver")
    )
    data = (
        summarise(frame, ["solver", "n_sites"], ["entries", "sweeps", "milliseconds"])
        .merge(laws)
        .merge(published("hu-table-1"), "left", "solver", suffixes=("", "_published"))
        .sort_values(["solver", "n_sites"], ignore_index=True)
    )
    power = np.where(data.entries_published == "n_s", 1.5, 2)
    data["entries_over_published"] = data.entries / np.floor(data.n_sites**power)
    times = data.pivot(index="n_sites", columns="solver", values="milliseconds")
    data["over_next_cheapest"] = [
        row.milliseconds / times.loc[row.n_sites].drop(row.solver).min()
        for row in data.itertuples()
    ]
    # Each trial's time over the mean of the cheapest other method.
    data["over_next_cheapest_sd"] = (
        data.over_next_cheapest * data.milliseconds_sd / data.milliseconds
    )
    first = ~data.solver.duplicated()
    return Table(
        "Table 1 of Hu et al., measured over the first 16 iterations at most, on system 1 in dense "
        "mode. A subproblem forms one kernel matrix, and each of its sweeps (at most 20) passes "
        "over the same entries; n_s is K^1.5. The published exponent of an iteration's time is the "
        f"June slides'. {SPREAD} Runs this short need not be valid yet.",
        data,
        {
            "solver": data.solver,
            "K": data.n_sites,
            "kernel entries\nmeasured": with_spread(data, "entries", ".0f"),
            "kernel entries\npublished": data.entries_published,
            "ratio": numbers(data.entries_over_published, ".2f"),
            "sweeps": numbers(data.sweeps, ".1f"),
            "milliseconds\nan iteration": with_spread(data, "milliseconds", ".2f"),
            "exponent\nmeasured": with_interval(data).where(first, ""),
            "exponent\npublished": numbers(data.exponent_published, "d").where(first, ""),
            "runs": data.outcomes,
        },
        keys=("solver", "n_sites"),
    )


TABLES = {"hu-table-1": table_1}
