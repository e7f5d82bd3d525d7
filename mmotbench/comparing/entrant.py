"""A method with its options, as it enters a comparison."""

import hashlib
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from mmotbench.errors import InputError
from mmotbench.records.spec import digest, slug
from mmotbench.runs.execute import solver_with_options
from mmotbench.solvers import registry
from mmotbench.solvers.external.commands import command_solver, command_words
from mmotbench.solvers.external.functions import source_file
from mmotbench.solvers.interface import Solver
from mmotbench.solvers.options import Options
from mmotbench.sources import source_files


@dataclass(frozen=True)
class Entrant:
    name: str
    """As it is shown."""
    method: str
    """As `--solver` takes it; or a command, where there is a `suffix` for its files."""
    options: Mapping[str, Any] = field(default_factory=dict)
    suffix: str | None = None
    function: Callable[..., Any] | None = None
    """The method itself, where it was given as one. Only a forked process can call it."""

    @classmethod
    def of(
        cls, method: str | Callable[..., Any], name: str | None, options: Mapping[str, Any]
    ) -> Self:
        if not callable(method):
            registry.function_of(method)  # refuses what names no method
            return cls(name or cls.default_name(method, None), method, options)
        own_name = getattr(method, "__name__", type(method).__name__)
        return cls(name or own_name, own_name, options, function=method)

    @staticmethod
    def default_name(method: str, suffix: str | None) -> str:
        """`mine` for mine.py:solve, and for a command that runs mine.jl."""
        if suffix is not None:
            words = command_words(method)
            return Path(next(filter(os.path.isfile, words[1:]), words[0])).stem
        place, _, function = method.rpartition(":")
        return Path(place).name.removesuffix(".py") if place and function == "solve" else function

    def resolved(self, kind: type) -> tuple[Solver, Options]:
        """This imports a user's code, so it is for the run's own process."""
        if self.suffix is None:
            return solver_with_options(self.function or self.method, self.options, kind)
        solver = command_solver(self.method, self.suffix)
        try:
            return solver, solver.options.parse(self.options)
        except InputError as error:
            raise InputError(
                f"{error} An option needs its place {{NAME}} in the command."
            ) from None

    def prepare(self, kind: type) -> None:
        """Load a built-in solver here, once, for every run that is forked from this process."""
        if self.suffix is None and self.function is None and self.method in registry.names():
            registry.solver(self.method, kind).prepare()

    def key(self, *circumstances: object) -> str:
        """Changes with its own source files, so that no run of an earlier version is resumed."""
        contents = [hashlib.sha256(path.read_bytes()).hexdigest() for path in self._files()]
        facts = [self.name, self.method, repr(self.options), self.suffix, contents, circumstances]
        return f"{slug(self.name)}-{digest(facts)[:10]}"

    @property
    def resumable(self) -> bool:
        """Without a source file to watch, an earlier run could be of other code."""
        return bool(self._files())

    def _files(self) -> list[Path]:
        if self.function is not None:
            return []
        if self.suffix is not None:
            words = command_words(self.method)
            # As in matlab -batch "mine(...)", which runs mine.m.
            called = [
                f"{name}{suffix}"
                for word in words[1:]
                for name in re.findall(r"[\w./-]+", word)
                for suffix in ("", ".m", ".jl", ".py")
            ]
            return [Path(name) for name in (*words, *called) if os.path.isfile(name)]
        if function := registry.function_of(self.method):
            return [path for path in [source_file(function)] if path and path.is_file()]
        return source_files(registry.module_of(self.method))
