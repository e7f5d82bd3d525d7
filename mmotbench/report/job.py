"""The workflow's job for one table or one figure."""

import importlib
import json
from pathlib import Path
from types import ModuleType

from mmotbench.analysis.frames import Runs
from mmotbench.files import atomic_file, write_text
from mmotbench.report.style import scale_note
from mmotbench.report.tables import Table, csv_text


def _outputs_of(experiment: str) -> ModuleType:
    return importlib.import_module(f"mmotbench.report.outputs.{experiment.replace('-', '_')}")


def warm(kind: str, name: str, runs_file: str, *files: str) -> None:
    _outputs_of(Path(runs_file).stem)


def main(kind: str, name: str, runs_file: str, first: str, second: str, part: str) -> None:
    """`first` and `second` are CSV and LaTeX, or PNG and PDF. `part` is what the page shows."""
    runs = Runs.load(runs_file)
    outputs = _outputs_of(runs.name)
    note = scale_note(runs)
    if kind == "table":
        table = outputs.TABLES[name](runs)
        table = Table(f"{table.caption} {note}", table.data.assign(scale=runs.scale), table.shown)
        write_text(first, csv_text(table.data))
        write_text(second, table.latex(name))
        shown = {"caption": table.caption, "headings": list(table.shown), "rows": table.rows()}
    else:
        picture = outputs.FIGURES[name](runs)
        picture.figure.suptitle(f"{name}. {note}", fontsize="small", color="dimgrey")
        for path, form in ((first, "png"), (second, "pdf")):
            with atomic_file(path) as stream:
                picture.figure.savefig(stream, format=form, dpi=130)
        shown = {"caption": picture.caption}
    write_text(part, json.dumps(shown))
