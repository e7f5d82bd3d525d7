"""The `kernel` decorator, and the argument types that it understands."""

import contextlib
import inspect
import re
import threading
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core.caching import FunctionCache
from numpy.typing import NDArray

from mmotbench.arrays import Floats, Indices

Function = TypeVar("Function", bound=Callable[..., Any])

Vector = Annotated[Floats, types.Array(types.float64, 1, "C", readonly=True)]
Matrix = Annotated[Floats, types.Array(types.float64, 2, "C", readonly=True)]
Output = Annotated[Floats, types.Array(types.float64, 1, "C")]
OutputMatrix = Annotated[Floats, types.Array(types.float64, 2, "C")]
Singles = Annotated[NDArray[np.float32], types.Array(types.float32, 2, "C")]
SingleBlocks = Annotated[NDArray[np.float32], types.Array(types.float32, 3, "C")]
Counts = Annotated[Indices, types.Array(types.int64, 1, "C")]
CountMatrix = Annotated[Indices, types.Array(types.int64, 2, "C")]
Positions = Annotated[Indices, types.Array(types.int64, 1, "C", readonly=True)]
IndexMatrix = Annotated[Indices, types.Array(types.int64, 2, "C", readonly=True)]
ColumnIndices = Annotated[NDArray[np.uint32], types.Array(types.uint32, 1, "C", readonly=True)]
IndexOutput = Annotated[NDArray[np.uint32], types.Array(types.uint32, 1, "C")]
Tuples = Annotated[NDArray[np.uint32], types.Array(types.uint32, 2, "C", readonly=True)]
Keys = Annotated[NDArray[np.uint64], types.Array(types.uint64, 1, "C", readonly=True)]
Slices = Annotated[
    tuple[Indices, Indices, NDArray[np.uint32]],
    types.Tuple([types.int64[::1], types.int64[::1], types.uint32[::1]]),
]
"""A sliced matrix: each block's first slice, each slice's first slot, and the index."""


class CostTable(NamedTuple):
    """A polynomial in r² for each short stretch of it. The leading bits of r² name the row."""

    rows: OutputMatrix
    first: int
    """The bits of row 0."""
    shift: int
    """How many bits are left over."""


KernelCost = Annotated[Any, types.float64]
"""A float or a `CostTable`, from `tabulation`."""

_SCALARS = {
    float: types.float64,
    int: types.int64,
    bool: types.boolean,
    np.random.Generator: numba.typeof(np.random.default_rng(0)),
}

# Sums may be reordered, which lets them vectorise. NaN and infinity keep their meaning.
_SETTINGS: dict[str, Any] = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}

HELPER_SETTINGS = {"forceinline": True, **_SETTINGS}

# Each kernel with a signature, by whether that is for a table.
_unloaded: dict[bool, list[tuple[Any, tuple[Any, ...]]]] = {False: [], True: []}
_loading = threading.Lock()


class _ForgivingCache(FunctionCache):
    """A file that cannot be read or written costs only the time to compile again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # damage surfaces as many kinds
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, compiled)


def kernel(function: Function) -> Function:
    """Have `load_kernels` compile the function for its annotated types, cached on disk."""
    hints = [parameter.annotation for parameter in inspect.signature(function).parameters.values()]
    dispatcher = numba.njit(nogil=True, **_SETTINGS)(function)
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        _cache(dispatcher)
    _unloaded[False].append((dispatcher, tuple(map(_numba_type, hints))))
    if any(hint is KernelCost for hint in hints):
        tabulated = [CostTable if hint is KernelCost else hint for hint in hints]
        _unloaded[True].append((dispatcher, tuple(map(_numba_type, tabulated))))
    return cast(Function, dispatcher)


def _numba_type(hint: Any) -> Any:
    """A named tuple, but for a table, is passed as a plain one, which numba recognises faster."""
    if hasattr(hint, "_fields"):  # numba converts no member of a tuple, so each must fit exactly
        members = [*map(_numba_type, hint.__annotations__.values())]
        return types.BaseTuple.from_types(members, hint if hint is CostTable else None)
    return _SCALARS.get(hint) or hint.__metadata__[0]


def _cache(dispatcher: Any) -> None:
    try:
        dispatcher._cache = _ForgivingCache(dispatcher.py_func)
    except RuntimeError:  # neither this folder nor the user's cache can be written
        return
    # numba watches only a kernel's own file, so it would miss a change to what that imports.
    path = Path(inspect.getfile(dispatcher.py_func))
    imported = re.findall(rf"^from {__package__}\.(\w+) import", path.read_text("utf-8"), re.M)
    files = [path, *(Path(__file__).with_name(f"{name}.py") for name in imported)]
    dispatcher._cache._cache_file._source_stamp = [zlib.crc32(file.read_bytes()) for file in files]


def load_kernels(for_tables: bool = False) -> None:
    """Compile or load every kernel imported so far. After this no call of theirs can compile.

    `for_tables` does so for a cost other than Coulomb's instead.
    """
    with _loading:
        while waiting := _unloaded[for_tables]:
            dispatcher, signature = waiting[0]
            if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
                if signature not in dispatcher.signatures:  # a Ctrl-C may have come just after
                    dispatcher.disable_compile(False)
                    dispatcher.compile(signature)
                dispatcher.disable_compile()
            del waiting[0]


def helper(function: Function) -> Function:
    """A part of a kernel, compiled into it."""
    return cast(Function, numba.njit(**HELPER_SETTINGS)(function))
