"""The HTML templates. Whatever is put into one stays text."""

import jinja2


def render_template(name: str, **values: object) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("mmotbench.report.pages"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    return templates.get_template(name).render(values)
