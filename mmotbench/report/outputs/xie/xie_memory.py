"""The saving of memory that section 5.2 of Xie et al. reports."""

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import summarise
from mmotbench.report.tables import Table, with_spread


def table(runs: Runs) -> Table:
    data = summarise(runs.frame(), ["n_sites", "solver"], ["peak_rss_mb"])
    data = data.sort_values("n_sites", kind="stable")
    return Table(
        "The peak memory of the whole process on the problem of section 5.2, at smaller sizes. The "
        "paper reports that Gurobi runs out of memory at n = 12800. POT's network simplex stands "
        "in for it here. ARBCD holds one dense plan, and is stopped after 100 iterations.",
        data,
        {
            "n": data.n_sites,
            "solver": data.solver,
            "memory (MB)": with_spread(data, "peak_rss_mb", ".0f"),
            "runs": data.outcomes,
        },
    )


TABLES = {"xie-memory": table}
