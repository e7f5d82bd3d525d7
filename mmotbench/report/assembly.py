"""A table, figure or view from an experiment's runs, with the stored figures beside fresh ones."""

import dataclasses
import importlib
from types import ModuleType

import pandas as pd

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import summarise
from mmotbench.report.drawing.figures import Picture, View, blank_figure
from mmotbench.report.outputs import outputs_module
from mmotbench.report.style import scale_note
from mmotbench.report.tables import MISSING, Table

_FRESH, _STORED = "\nmeasured", "\nours, stored"


def outputs_of(experiment: str) -> ModuleType:
    return importlib.import_module(outputs_module(experiment))


def made(kind: str, name: str, runs: Runs) -> Table | Picture | View:
    """Where no run has left a plan, a notice takes its place. Any other trouble is an error."""
    make = getattr(outputs_of(runs.name), f"{kind.upper()}S")[name]
    has_plans = any(record["objective"] is not None for record in runs.records)
    if has_plans or not (runs.records or runs.missing):
        output: Table | Picture | View = make(runs)
        return output
    cause = "none of its runs has a plan" if runs.records else "none of its runs is stored"
    notice = f"{name} could not be made: {cause}."
    if kind == "table":
        by = ["problem", "n_sites", "solver"]
        data = summarise(runs.frame(), by, []) if runs.records else pd.DataFrame(columns=by)
        return Table(notice, data, {column: data[column] for column in data})
    if kind == "view":
        return View(notice, [])
    figure = blank_figure(9, 1.5)
    figure.text(0.5, 0.4, notice, ha="center", wrap=True)
    return Picture(notice, figure)


def table(name: str, runs: Runs) -> Table:
    """Its caption and its headings say where each figure is from."""
    own = made("table", name, runs)
    assert isinstance(own, Table)
    own = dataclasses.replace(own, caption=f"{own.caption} {own.origin or scale_note(runs)}")
    if runs.stored and runs.records:
        origin = f"{_STORED} or measured" if runs.guests else _STORED
        shown = {key.replace(_FRESH, origin): column for key, column in own.shown.items()}
        own = dataclasses.replace(own, shown=shown)
    elif own.keys and (stored := Runs.of_archive(runs.name)).records:
        other = made("table", name, stored)
        if isinstance(other, Table) and other.keys:
            own = beside_stored(own, other, scale_note(stored))
    return dataclasses.replace(own, data=own.data.assign(scale=runs.scale))


def beside_stored(fresh: Table, stored: Table, note: str) -> Table:
    """After each measured column, the stored table's, from the row with the same `keys`."""
    keys = list(fresh.keys)
    theirs = stored.data[keys].assign(place=range(len(stored.data)))
    places = fresh.data[keys].merge(theirs, how="left", validate="many_to_one").place

    def aligned(column: pd.Series) -> pd.Series:
        return column.reset_index(drop=True).reindex(places).set_axis(fresh.data.index)

    shown = {}
    for heading, column in fresh.shown.items():
        shown[heading] = column
        if heading.endswith(_FRESH):
            cells = aligned(stored.shown[heading].astype(str)).fillna(MISSING)
            shown[heading.replace(_FRESH, _STORED)] = cells
    figures = [
        name for name in stored.data if f"{name}_published" in stored.data or name == "trials"
    ]
    data = fresh.data.assign(**{f"{name}_stored": aligned(stored.data[name]) for name in figures})
    return Table(
        f"{fresh.caption} In the columns marked stored: {note[0].lower()}{note[1:]}", data, shown
    )
