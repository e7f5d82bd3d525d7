"""The workflow's job for one table, figure or view."""

import importlib
import json
from pathlib import Path
from types import ModuleType

from mmotbench.analysis.frames import Runs
from mmotbench.files import write_text
from mmotbench.report.figures import save_figure
from mmotbench.report.style import scale_note
from mmotbench.report.tables import Table, csv_text


def _outputs_of(experiment: str) -> ModuleType:
    return importlib.import_module(f"mmotbench.report.outputs.{experiment.replace('-', '_')}")


def warm(kind: str, name: str, runs_file: str, *files: str) -> None:
    _outputs_of(Path(runs_file).stem)


def main(kind: str, name: str, runs_file: str, part: str, *files: str) -> None:
    """`part` is what the page shows. `files` are CSV and LaTeX, or PNG and PDF, or HTML."""
    runs = Runs.load(runs_file)
    outputs, note = _outputs_of(runs.name), scale_note(runs)
    if kind == "table":
        table = outputs.TABLES[name](runs)
        table = Table(f"{table.caption} {note}", table.data.assign(scale=runs.scale), table.shown)
        write_text(files[0], csv_text(table.data))
        write_text(files[1], table.latex(name))
        shown = {"caption": table.caption, "headings": list(table.shown), "rows": table.rows()}
    elif kind == "figure":
        picture = outputs.FIGURES[name](runs)
        picture.figure.suptitle(f"{name}. {note}", fontsize="small", color="dimgrey")
        for path in files:
            save_figure(picture.figure, path)
        shown = {"caption": picture.caption}
    else:
        view = outputs.VIEWS[name](runs)
        view.scene.update_layout(
            title={"text": view.caption, "subtitle": {"text": note}, "font_size": 14}
        )
        write_text(
            files[0], view.scene.to_html(include_plotlyjs=True, config={"displaylogo": False})
        )
        shown = {"caption": view.caption}
    write_text(part, json.dumps(shown))
