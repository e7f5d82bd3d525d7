"""Figure 4 of the June slides, which is Figure 1 of the August ones."""

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import outcomes
from mmotbench.report.drawing.figures import Picture
from mmotbench.report.drawing.trends import three_panels
from mmotbench.report.style import FIXED_SAMPLES
from mmotbench.report.tables import Table, numbers


def table(runs: Runs) -> Table:
    figures = ["err_obj", "err_sce_mean_l1", "err_sce_paper_mean_l1", "iterations", "T"]
    cases = runs.frame().groupby(["problem", "n_sites", "solver"])
    data = cases[figures].median().assign(outcomes=cases.status.agg(outcomes)).reset_index()
    return Table(
        "The three multigrids on their finest mesh, with the June slides' err_sce by both "
        "conventions. Each figure is a median, as the duals of a few trials run away.",
        data,
        {
            "problem": data.problem,
            "K": data.n_sites,
            "solver": data.solver,
            "err_obj": numbers(data.err_obj, ".4f"),
            "err_sce\nwithout the offset": numbers(data.err_sce_mean_l1, ".3f"),
            "err_sce\nwith it": numbers(data.err_sce_paper_mean_l1, ".3f"),
            "iterations": numbers(data.iterations, ".0f"),
            "T (CPU seconds)": numbers(data["T"], ".3g"),
            "runs": data.outcomes,
        },
    )


def figure(runs: Runs) -> Picture:
    caption = (
        "The three multigrid methods level by level, in dense mode, with the slides' samples "
        "of fixed size and step 1/(t+1), and the August slides' err_sce. T includes the coarser "
        "levels. The quick scale leaves out systems 3 and 4."
    )
    return three_panels(
        runs.levels(), "n_sites", f"{caption} {FIXED_SAMPLES}", "err_sce_relative_l1"
    )


TABLES = {"slides-multigrids": table}
FIGURES = {"slides-multigrids": figure}
