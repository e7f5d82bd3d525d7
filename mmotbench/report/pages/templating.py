"""The HTML templates. Whatever is put into one stays text."""

import re

import jinja2


def _kind_of(cell: str) -> str | None:
    """The class of a table's cell."""
    if cell == "loss" or re.search(r"\b(invalid|failed)\b", cell):
        return "trouble"
    if cell in ("win", "declined"):
        return cell
    return "text" if max(map(len, cell.split("\n"))) > 45 else None


def render_template(name: str, **values: object) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("mmotbench.report.pages"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.globals["kind_of"] = _kind_of
    return templates.get_template(name).render(values)
