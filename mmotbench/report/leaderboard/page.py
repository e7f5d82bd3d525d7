"""Writes a comparison: its page, and each table and figure as files for a paper."""

import warnings
from pathlib import Path

from mmotbench.files import write_text
from mmotbench.report.figures import save_figure
from mmotbench.report.leaderboard.comparison import Comparison
from mmotbench.report.leaderboard.figures import figures
from mmotbench.report.leaderboard.tables import tables
from mmotbench.report.tables import csv_text
from mmotbench.report.templating import render_template
from mmotbench.runs.comparing.suites import suite


def write_page(comparison: Comparison, out: Path) -> Path:
    made, drawn = tables(comparison), figures(comparison)
    for name, table in made.items():
        write_text(out / f"tables/{name}.csv", csv_text(table.data))
        write_text(out / f"tables/{name}.tex", table.latex(name))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # of a name in a script that the font lacks
        for name, picture in drawn.items():
            for kind in ("png", "pdf"):
                save_figure(picture.figure, out / f"figures/{name}.{kind}")
    write_text(out / "runs.csv", csv_text(comparison.runs))
    troubled = [
        (name, run, run.log and run.log.relative_to(out).as_posix())
        for name in comparison.new
        for run in comparison.methods[name].runs
        if not run.result.valid
    ]
    page = render_template(
        "comparison.html", comparison=comparison, tables=made, figures=drawn, troubled=troubled
    )
    write_text(out / "index.html", page)
    return out / "index.html"


def main(label: str, page: str) -> None:
    """The workflow's job: a suite's leaderboard, from its stored baselines."""
    comparison = Comparison(suite(label))
    comparison.add_stored()
    write_page(comparison, Path(page).parent)
