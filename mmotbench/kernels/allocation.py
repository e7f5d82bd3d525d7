"""NumPy's `empty`, `zeros` and `full`, for kernels.

numba compiles its own as separate functions, again for each kind of shape and entry. That was a
seventh of a first solve's compiling. These are written straight into the kernel that calls them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_new_ref
from numba.extending import lower_builtin, type_callable
from numba.np.arrayobj import _empty_nd_impl, _parse_shape
from numpy.typing import NDArray

Shape = int | tuple[int, ...]


def empty(shape: Shape, dtype: Any = np.float64) -> NDArray[Any]:
    return np.empty(shape, dtype)


def zeros(shape: Shape, dtype: Any = np.float64) -> NDArray[Any]:
    return np.zeros(shape, dtype)


def full(shape: Shape, value: float, dtype: Any = np.float64) -> NDArray[Any]:
    """Unlike NumPy's, its entries are floats by default, whatever the value."""
    return np.full(shape, value, dtype)


def _array_type(shape: Any, dtype: Any) -> Any:
    dimensions = 1 if isinstance(shape, types.Integer) else len(shape)
    return types.Array(dtype.dtype if dtype else types.float64, dimensions, "C")


@type_callable(empty)
@type_callable(zeros)
def _without_a_value(context: Any) -> Callable[..., Any]:
    return lambda shape, dtype=None: _array_type(shape, dtype)


@type_callable(full)
def _with_a_value(context: Any) -> Callable[..., Any]:
    return lambda shape, value, dtype=None: _array_type(shape, dtype)


@lower_builtin(empty, types.VarArg(types.Any))
def _empty(context: Any, builder: Any, signature: Any, arguments: Any, entry: Any = None) -> Any:
    kind = signature.return_type
    shape = _parse_shape(context, builder, signature.args[0], arguments[0])
    array = _empty_nd_impl(context, builder, kind, shape)
    if entry is not None:
        with cgutils.for_range(builder, array.nitems) as loop:
            context.pack_value(builder, kind.dtype, entry, builder.gep(array.data, [loop.index]))
    return impl_ret_new_ref(context, builder, kind, array._getvalue())


@lower_builtin(zeros, types.VarArg(types.Any))
def _zeros(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    zero = context.get_constant(signature.return_type.dtype, 0)
    return _empty(context, builder, signature, arguments, zero)


@lower_builtin(full, types.VarArg(types.Any))
def _full(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    entry = context.cast(builder, arguments[1], signature.args[1], signature.return_type.dtype)
    return _empty(context, builder, signature, arguments, entry)
