"""Sinkhorn's algorithm, equation (3.6) of Hu et al., on the logarithm of a sparse kernel."""

import math
from typing import Any

import numba
import numpy as np
from numba import types, uint64
from numba.extending import intrinsic

from mmotbench.arrays import Floats
from mmotbench.kernels.compile import Columns, Output, Positions, Vector, helper, kernel

# Scalings stay within 1e±40 and exponentials are cut off at 1e-174: what is cut is negligible
# beside what is kept, and no product is subnormal, which is slow.
_SCALING_LIMIT = 1e40
_SMALLEST_EXPONENT = -400.0
_SMALLEST_ENTRY = 1e-140  # its square is still a normal number

_TAYLOR = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
_LN2_HIGH, _LN2_LOW = 0.693145751953125, 1.4286068203094173e-06


@intrinsic
def _float_from_bits(context: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(types.float64))

    return types.float64(types.int64), generate


# Without reordering, which would merge the two parts of ln 2.
@numba.njit(forceinline=True, fastmath={"contract"})
def _exp(exponent: float) -> float:
    """exp to two units in the last place, for exponents up to 700. Unlike libm's, it vectorises."""
    clipped = _SMALLEST_EXPONENT if exponent < _SMALLEST_EXPONENT else exponent
    power = np.floor(clipped * 1.4426950408889634 + 0.5)
    rest = (clipped - power * _LN2_HIGH) - power * _LN2_LOW
    series = 0.0
    for coefficient in _TAYLOR:
        series = series * rest + coefficient
    bits = (np.int64(np.int32(power)) + 1023) << 52
    scale: float = _float_from_bits(bits)  # type: ignore[call-arg]
    return 0.0 if exponent < _SMALLEST_EXPONENT else series * scale


@kernel
def exponentiate(values: Output) -> None:
    """Replace each value by its exponential, or by 0 where that is below 1e-174."""
    for entry in range(len(values)):
        values[entry] = _exp(values[entry])


@helper
def _absorb(
    starts: Positions,
    columns: Columns,
    log_kernel: Vector,
    col_shift: Vector,
    row_shift: Output,
    matrix: Output,
) -> None:
    """Form exp(log_kernel + shifts), choosing `row_shift` so that each row's maximum is 1."""
    for row in range(len(row_shift)):
        first, last = uint64(starts[row]), uint64(starts[row + 1])
        largest = -np.inf
        for entry in range(first, last):
            matrix[entry] = log_kernel[entry] + col_shift[columns[entry]]
            largest = max(largest, matrix[entry])
        for entry in range(first, last):
            matrix[entry] -= largest
        row_shift[row] = -largest
    exponentiate(matrix)


@helper
def _sweep(
    starts: Positions,
    columns: Columns,
    matrix: Vector,
    row_masses: Vector,
    col_scale: Vector,
    row_scale: Vector,
    next_row_scale: Output,
    col_sums: Output,
) -> float:
    """Rescale the rows and sum the columns in one pass. Returns the rows' error before it."""
    error = 0.0
    width = uint64(len(col_scale))
    col_sums[:] = 0.0
    for row in range(len(row_masses)):
        first, last = uint64(starts[row]), uint64(starts[row + 1])
        total = 0.0
        if last - first == width:  # a full row needs no look-ups, and vectorises
            for col in range(width):
                total += matrix[first + col] * col_scale[col]
            scale = row_masses[row] / total
            for col in range(width):
                col_sums[col] += scale * matrix[first + col]
        else:
            for entry in range(first, last):
                total += matrix[entry] * col_scale[columns[entry]]
            scale = row_masses[row] / total
            for entry in range(first, last):
                col_sums[columns[entry]] += scale * matrix[entry]
        error = max(error, abs(row_scale[row] * total - row_masses[row]))
        next_row_scale[row] = scale
    return error


@helper
def _fit_columns_in_logs(
    starts: Positions,
    columns: Columns,
    log_kernel: Vector,
    row_shift: Vector,
    col_masses: Vector,
    col_shift: Output,
) -> None:
    largest = np.full(len(col_masses), -np.inf)
    totals = np.zeros(len(col_masses))
    for row in range(len(row_shift)):
        for entry in range(uint64(starts[row]), uint64(starts[row + 1])):
            col = columns[entry]
            largest[col] = max(largest[col], log_kernel[entry] + row_shift[row])
    for row in range(len(row_shift)):
        for entry in range(uint64(starts[row]), uint64(starts[row + 1])):
            col = columns[entry]
            totals[col] += _exp(log_kernel[entry] + row_shift[row] - largest[col])
    for col in range(len(col_masses)):
        col_shift[col] = math.log(col_masses[col] / totals[col]) - largest[col]


@kernel
def scale_to_marginals(
    starts: Positions,
    columns: Columns,
    log_kernel: Output,
    row_masses: Vector,
    col_masses: Vector,
    col_shift: Output,
    tolerance: float,
    max_sweeps: int,
) -> tuple[Floats, Floats, int]:
    """Sweep rows, then columns, until no row sum is off by `tolerance`, or `max_sweeps` times.

    The plan is exp(log_kernel + row_shift ⊕ col_shift). `col_shift` comes in as the warm start and
    leaves as the result, and `log_kernel` leaves as the plan's logarithm. Returns the plan's
    entries, `row_shift` and the number of sweeps.

    The sweeps use plain arithmetic. One that would leave its safe range is done in logarithms.
    """
    n_rows, n_cols = len(row_masses), len(col_masses)
    matrix = np.empty(len(log_kernel))
    row_shift, row_scale, next_row_scale = np.empty(n_rows), np.zeros(n_rows), np.empty(n_rows)
    col_scale, col_sums = np.ones(n_cols), np.empty(n_cols)
    _absorb(starts, columns, log_kernel, col_shift, row_shift, matrix)

    sweeps = 0
    while sweeps < max_sweeps:
        error = _sweep(
            starts, columns, matrix, row_masses, col_scale, row_scale, next_row_scale, col_sums
        )
        if sweeps > 0 and error < tolerance:
            break
        sweeps += 1
        row_scale, next_row_scale = next_row_scale, row_scale
        unsafe = False
        for col in range(n_cols):
            col_scale[col] = col_masses[col] / col_sums[col]
            unsafe |= (col_scale[col] > _SCALING_LIMIT) | (col_scale[col] < 1 / _SCALING_LIMIT)
        if unsafe:
            for row in range(n_rows):
                row_scale[row] = row_shift[row] + math.log(row_scale[row])
            _fit_columns_in_logs(starts, columns, log_kernel, row_scale, col_masses, col_shift)
            _absorb(starts, columns, log_kernel, col_shift, row_shift, matrix)
            col_scale[:] = 1.0
            for row in range(n_rows):
                row_scale[row] = math.exp(row_scale[row] - row_shift[row])

    for col in range(n_cols):
        col_shift[col] += math.log(col_scale[col])
    for row in range(n_rows):
        row_shift[row] += math.log(row_scale[row])
        for entry in range(uint64(starts[row]), uint64(starts[row + 1])):
            col = columns[entry]
            log_kernel[entry] += row_shift[row] + col_shift[col]
            value = row_scale[row] * matrix[entry] * col_scale[col]
            matrix[entry] = 0.0 if value < _SMALLEST_ENTRY else value
    return matrix, row_shift, sweeps
