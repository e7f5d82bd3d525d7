"""Table 4 of Hu et al."""

from mmotbench.analysis.frames import PAPER_COST, TUNED, Runs, published
from mmotbench.analysis.statistics import summarise
from mmotbench.report.style import MODES, SPREAD
from mmotbench.report.tables import MISSING, Table, beside_published, numbers, with_spread


def table_4(runs: Runs) -> Table:
    frame = runs.frame()
    frame["divide"] = frame["divide"].where(frame.solver != "klalm", "")
    by = ["problem", "n_sites", "solver", "divide"]
    figures = ["err_obj", "err_sce", "T", "iterations", "marginal_error"]
    at_paper_cost = summarise(frame[frame["mode"] == PAPER_COST], by, ["T"]).set_index(by)
    at_paper_cost.columns = [
        "paper_cost_trials",
        "paper_cost_outcomes",
        "T_paper_cost",
        "T_paper_cost_sd",
    ]
    data = (
        summarise(frame[frame["mode"] == TUNED], by, figures)
        .join(at_paper_cost, on=by)
        .merge(published("hu-table-4"), on=["problem", "solver"], suffixes=("", "_published"))
        .sort_values(by, ignore_index=True)
    )
    differing = data.paper_cost_outcomes.notna() & (data.paper_cost_outcomes != data.outcomes)
    return Table(
        "Table 4 of Hu et al., with S-KLALM also dividing by p* only once. Each figure is for "
        f"the K of its own kind of column. {SPREAD} T is in CPU seconds. "
        f"{MODES} A dash ({MISSING}) stands where that has no runs. The published T is from "
        "other hardware.",
        data,
        {
            "system": data.problem,
            "solver": data.solver.mask(data["divide"] == "once", data.solver + ", once"),
            "K\nmeasured": data.n_sites,
            "K\npublished": data.n_sites_published,
            **beside_published(data, "err_obj", ".4f"),
            **beside_published(data, "err_sce", ".3f"),
            "T, tuned\nmeasured": with_spread(data, "T", ".2f"),
            "T, paper's cost\nmeasured": with_spread(data, "T_paper_cost", ".2f"),
            "T\npublished": numbers(data.T_published, ".2f"),
            "runs": data.outcomes.mask(
                differing, data.outcomes + "; " + data.paper_cost_outcomes.fillna("")
            ),
        },
        keys=("problem", "solver", "divide"),
    )


TABLES = {"hu-table-4": table_4}
