"""Each kernel's fixed input. `python -m benchmarks.kernel_inputs` records those that are missing.

An input is the largest that some small solves once gave the kernel. It never changes: a kernel
whose parameters have changed gets a new one under a new name, which starts a new graph.
"""

import contextlib
import copy
import functools
import importlib
import inspect
import pkgutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

import mmotbench
import mmotbench.kernels

from .common import prepare_every_solver, solved

FOLDER = Path(__file__).with_name("inputs")
_GENERATOR = "a generator"

_SOLVES: list[tuple[str, int, str, dict[str, Any]]] = [
    ("hu-1", 90, "klalm", {"max_iterations": 200}),
    ("hu-1", 90, "s-eralm", {"max_iterations": 2}),
    ("hu-1", 90, "s-eralm", {"max_iterations": 1, "sampling": "fixed"}),
    ("hu-3", 70, "s-klalm", {"max_iterations": 3}),
    ("hu-1", 40, "palm", {"max_iterations": 1}),
    ("hu-1", 24, "gencol", {}),
    ("hu-6", 8, "multiscale", {"levels": 1, "tol": 1e-3}),
    ("atom-ne", 200, "multiscale", {"tol": 0.5, "certificate": False}),
    # On fewer sites the search alone may prove this, and the pair bound is never called.
    ("atom-be", 180, "multiscale", {"tol": 2e-2, "max_checks": 10**6}),
    ("atom-ne", 128, "swap", {"max_iterations": 1}),
]


@functools.cache
def kernels() -> dict[str, Callable[..., Any]]:
    """By name alone, so that one may move to another file."""
    found = {}
    for module in pkgutil.iter_modules(mmotbench.kernels.__path__, "mmotbench.kernels."):
        imported = importlib.import_module(module.name)
        lines = inspect.getsource(imported).split("@kernel\ndef ")[1:]
        found |= {name: getattr(imported, name) for name in (line.split("(")[0] for line in lines)}
    return found


def labels() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.npz"))


def call_of(label: str) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    """The kernel and its arguments. NotImplementedError if this commit has no such kernel."""
    with np.load(FOLDER / f"{label}.npz") as arrays:
        named = _nested({tuple(key.split(".")): arrays[key] for key in arrays})
    kernel = kernels().get(label.partition("-")[0])
    if kernel is None or list(named) != list(inspect.signature(kernel).parameters):
        raise NotImplementedError(label)
    return kernel, tuple(named.values())


def _flat(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, tuple):
        for place, member in enumerate(value):
            yield from _flat(f"{name}.{place}", member)
    else:
        yield name, np.array(_GENERATOR if isinstance(value, np.random.Generator) else value)


def _nested(arrays: dict[tuple[str, ...], Any]) -> dict[str, Any]:
    def value(name: str) -> Any:
        if (array := arrays.get((name,))) is None:
            members = {path[1:]: one for path, one in arrays.items() if path[0] == name}
            return tuple(_nested(members).values())
        if array.dtype.kind == "U":
            return np.random.default_rng(0)
        return array if array.ndim else array.item()

    return {name: value(name) for name in dict.fromkeys(path[0] for path in arrays)}


def _bytes(value: Any) -> int:
    return sum(map(_bytes, value)) if isinstance(value, tuple) else getattr(value, "nbytes", 0)


def _largest_calls() -> dict[str, tuple[Any, ...]]:
    calls: dict[str, tuple[Any, ...]] = {}

    def recording(name: str, kernel: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **named: Any) -> Any:
            arguments = inspect.signature(kernel).bind(*arguments, **named).args
            if name not in calls or _bytes(arguments) > _bytes(calls[name]):
                calls[name] = copy.deepcopy(arguments)
            return kernel(*arguments)

        return call

    importlib.import_module("mmotbench.physics.free_electrons")
    prepare_every_solver()
    modules = [module for name, module in sys.modules.items() if name.startswith("mmotbench.")]
    with contextlib.ExitStack() as patches:
        for name, kernel in kernels().items():
            for module in (module for module in modules if vars(module).get(name) is kernel):
                patches.enter_context(mock.patch.object(module, name, recording(name, kernel)))
        for problem, size, solver, options in _SOLVES:
            solved(problem, size, solver, **options)
        mmotbench.extrapolate(mmotbench.problem("molecule-h2-142", size=128))
    return calls | {"sweep": _last_sweep(*copy.deepcopy(calls["iterate"]))}


def _last_sweep(*arguments: Any) -> tuple[Any, ...]:
    """Only `iterate` calls it. That leaves its last block's matrices in the scratch space."""
    kernels()["iterate"](*arguments)
    (by_row, by_col, *_), _, (row_masses, col_masses, _, sweeps), *_, scratch = arguments
    block, masses = len(row_masses) - 1, (row_masses[-1], col_masses[-1])
    scalings = scratch[5], scratch[6][: col_masses.shape[1]]
    return by_row, by_col, block, *scratch[1:3], *masses, 0.0, sweeps, *scalings, scratch[7]


def record_missing() -> None:
    calls, stored = _largest_calls(), {label.partition("-")[0]: label for label in labels()}
    for name, kernel in kernels().items():
        label = name
        if name in stored:
            with contextlib.suppress(NotImplementedError, TypeError):
                kernel(*call_of(stored[name])[1])
                continue
            label = f"{name}-{int(stored[name].partition('-')[2] or 1) + 1}"
        if name not in calls:
            sys.exit(f"No solve calls {name}. Add one to _SOLVES in {Path(__file__).name}.")
        named = zip(inspect.signature(kernel).parameters, calls[name], strict=True)
        arrays = {key: array for pair in named for key, array in _flat(*pair)}
        np.savez_compressed(FOLDER / f"{label}.npz", **arrays)
        if name in stored:
            (FOLDER / f"{stored[name]}.npz").unlink()
        print(f"Recorded {label}.")


if __name__ == "__main__":
    record_missing()
