"""The workflow's job for one table, figure or view."""

import importlib
import json
import traceback
from pathlib import Path
from types import ModuleType

from plotly import graph_objects

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import summarise
from mmotbench.files import write_text
from mmotbench.report.figures import Picture, View, blank_figure, save_figure
from mmotbench.report.style import scale_note
from mmotbench.report.tables import Table, csv_text


def _outputs_of(experiment: str) -> ModuleType:
    return importlib.import_module(f"mmotbench.report.outputs.{experiment.replace('-', '_')}")


def warm(kind: str, name: str, runs_file: str, *files: str) -> None:
    _outputs_of(Path(runs_file).stem)


def main(kind: str, name: str, runs_file: str, part: str, *files: str) -> None:
    """`part` is what the page shows. `files` are CSV and LaTeX, or PNG and PDF, or HTML."""
    runs = Runs.load(runs_file)
    made, note = _made(kind, name, runs), scale_note(runs)
    shown: dict[str, object] = {"caption": made.caption}
    if isinstance(made, Table):
        table = Table(
            f"{made.caption} {made.origin or note}", made.data.assign(scale=runs.scale), made.shown
        )
        write_text(files[0], csv_text(table.data))
        write_text(files[1], table.latex(name))
        shown = {"caption": table.caption, "headings": list(table.shown), "rows": table.rows()}
    elif isinstance(made, Picture):
        made.figure.suptitle(f"{name}. {note}", fontsize="small", color="dimgrey")
        for path in files:
            save_figure(made.figure, path)
    else:
        made.scene.update_layout(
            title={"text": made.caption, "subtitle": {"text": note}, "font_size": 14}
        )
        write_text(
            files[0], made.scene.to_html(include_plotlyjs=True, config={"displaylogo": False})
        )
    write_text(part, json.dumps(shown))


def _made(kind: str, name: str, runs: Runs) -> Table | Picture | View:
    """Where failed runs leave too little to make it from, a notice of them takes its place."""
    make = getattr(_outputs_of(runs.name), f"{kind.upper()}S")[name]
    try:
        made: Table | Picture | View = make(runs)
        return made
    except Exception:
        failed = sum(record["objective"] is None for record in runs.records)
        if not failed:
            raise
        traceback.print_exc()
    notice = f"{name} could not be made: {failed} of its {len(runs.records)} runs have no plan."
    if kind == "table":
        data = summarise(runs.frame(), ["problem", "n_sites", "solver"], [])
        return Table(notice, data, {column: data[column] for column in data})
    if kind == "view":
        return View(notice, graph_objects.Figure())
    figure = blank_figure(9, 1.5)
    figure.text(0.5, 0.4, notice, ha="center")
    return Picture(notice, figure)
