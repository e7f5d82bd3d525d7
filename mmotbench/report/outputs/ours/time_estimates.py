"""How good the estimated times are, where the whole slow run is short enough to make."""

from mmotbench.analysis.frames import DENSE, Runs
from mmotbench.analysis.statistics import summarise
from mmotbench.report.style import SPREAD
from mmotbench.report.tables import Table, with_spread


def table(runs: Runs) -> Table:
    frame = runs.frame()
    slow = (frame["mode"] == DENSE) | (frame.subsolver == "lp") | (frame.sweep == "plain")
    pairs = frame[~slow].merge(
        frame[slow][["problem", "n_sites", "solver", "trial", "T"]].rename(columns={"T": "T_whole"})
    )
    pairs["ratio"] = pairs.estimated_seconds / pairs.T_whole
    figures = ["T", "estimated_seconds", "T_whole", "ratio"]
    data = summarise(pairs, ["problem", "n_sites", "solver"], figures)
    return Table(
        "CPU seconds of a tuned run, its estimate of the time without our acceleration, and a "
        "whole run without it from the same seed: in dense mode, for ARBCD with a general LP "
        f"subsolver, and for Sinkhorn by the plain log-sum-exp. {SPREAD}",
        data,
        {
            "problem": data.problem,
            "K": data.n_sites,
            "solver": data.solver,
            "T, tuned": with_spread(data, "T", ".3g"),
            "estimate": with_spread(data, "estimated_seconds", ".3g"),
            "whole run": with_spread(data, "T_whole", ".3g"),
            "estimate over whole run\nmeasured": with_spread(data, "ratio", ".2f"),
            "runs": data.outcomes,
        },
        keys=("problem", "n_sites", "solver"),
    )


TABLES = {"time-estimates": table}
