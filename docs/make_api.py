"""Write api.md from the docstrings: `python docs/make_api.py`."""

import dataclasses
import inspect
import re
import textwrap
from pathlib import Path

import mmotbench

PAGE = Path(__file__).with_name("api.md")


def _call(name: str, public: object) -> str:
    """The signature without its annotations, which the docstring gives in words."""
    if inspect.ismodule(public):
        return f"module mmotbench.{name}"
    if not inspect.isfunction(public) and (
        dataclasses.is_dataclass(public) or not name.endswith("Problem")
    ):
        return f"class mmotbench.{name}"
    parameters = inspect.signature(public).parameters.values()
    bare = inspect.Signature([one.replace(annotation=one.empty) for one in parameters])
    return textwrap.fill(f"mmotbench.{name}{bare}", 96, subsequent_indent="    ")


def _section(title: str, body: str) -> str:
    if title == "Examples":
        return f"```pycon\n{body.strip()}\n```"
    entries = []
    for head, text in re.findall(r"(?m)^(\S.*)\n?((?: .*\n?)*)", body):
        name, _, kind = head.partition(" : ")
        entry = f"- `{name}`{f' ({kind})' if kind else ''}: {' '.join(text.split())}"
        entries.append(textwrap.fill(entry.rstrip(": "), 100, subsequent_indent="  "))
    return "\n".join([f"**{title}**\n", *entries])


def reference() -> str:
    parts = [
        "# Python API",
        "This page is made from the docstrings by `python docs/make_api.py`. Its examples assume\n"
        "`import mmotbench` and `import numpy as np`.",
        textwrap.fill(", ".join(f"[{name}](#{name.lower()})" for name in mmotbench.__all__), 100),
    ]
    for name in mmotbench.__all__:
        public = getattr(mmotbench, name)
        summary, *sections = re.split(r"(?m)^(\w+)\n-{3,}\n", inspect.getdoc(public) or "")
        parts += [f"## {name}", f"```text\n{_call(name, public)}\n```", summary.strip()]
        parts += map(_section, sections[::2], sections[1::2])
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
