"""The named problems, and a user's file in place of a name."""

import os
from collections.abc import Iterable
from typing import Any, Protocol

from mmotbench.densities.assumptions import checked_assumptions
from mmotbench.errors import InputError, unknown, whole_number
from mmotbench.problems.atoms import ATOMS
from mmotbench.problems.datasets import DATASETS
from mmotbench.problems.lattices import LATTICES
from mmotbench.problems.systems import SYSTEMS
from mmotbench.problems.user_files import UserFile


class Entry(Protocol):
    @property
    def summary(self) -> str: ...

    @property
    def kind(self) -> type:
        """The class of the problem."""

    def defaults(self, electrons: int | None) -> dict[str, Any]:
        """The settings that it takes, each with its default."""

    def build(self, *name: Any, **settings: Any) -> Any: ...


CATALOGUE: dict[str, Entry] = {**SYSTEMS, **ATOMS, **LATTICES, **DATASETS}


def entry(name: str) -> Entry:
    if name in CATALOGUE:
        return CATALOGUE[name]
    if isinstance(name, str) and (os.path.isfile(name) or "." in name or os.sep in name):
        return UserFile()
    raise unknown("problem", name, CATALOGUE)


def settings(name: str, **given: Any) -> dict[str, Any]:
    """The problem's settings: those `given` that are not None, and the defaults for the rest."""
    given = {key: value for key, value in given.items() if value is not None}
    if "electrons" in given:
        given["electrons"] = whole_number("electrons", given["electrons"], minimum=2)
    if given.get("levels") == 0:  # true of every problem, with a mesh or without
        del given["levels"]
    if words := checked_assumptions(given.pop("assume", ())):
        given["assume"] = words
    defaults = entry(name).defaults(given.get("electrons"))
    for key in given.keys() - defaults.keys():
        raise InputError(f"{name} has no setting {key!r}. It takes: {', '.join(defaults)}.")
    return defaults | given


def problem(
    name: str | os.PathLike[str],
    size: int | None = None,
    levels: int = 0,
    electrons: int | None = None,
    mesh: str | None = None,
    truncation: float | None = None,
    assume: str | Iterable[str] = (),
) -> Any:
    """The named problem: a `CoulombProblem`, or for the xie datasets a `TwoMarginalProblem`.

    A density is put on a mesh ("equimass" or "equisize") of `size` cells an axis, refined `levels`
    times, without the cells that are lighter than `truncation` times the heaviest. For the other
    problems `size` is the number of sites. What is not given is as in the problem's paper.

    In place of a name, give a file: see docs/densities.md. For that and for the atoms, `size` is
    the most sites in all. `assume` settles a doubt about a file, as `--assume` does.
    """
    if isinstance(name, os.PathLike):
        name = os.fspath(name)
    chosen = settings(
        name,
        size=size,
        levels=levels,
        electrons=electrons,
        mesh=mesh,
        truncation=truncation,
        assume=assume,
    )
    return entry(name).build(name, **chosen)
