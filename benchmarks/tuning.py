"""The table of docs/performance.md: `python benchmarks/tuning.py [ROW]...`.

Each ratio's two sides are timed in this one run, in turns, and the best time of each counts.
"""

import math
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

import mmotbench


def best_seconds(
    *works: Callable[[], object], turns: int = 3, clock: Callable[[], float] = time.process_time
) -> list[float]:
    best = [math.inf] * len(works)
    for _ in range(turns):
        for index, work in enumerate(works):
            began = clock()
            work()
            best[index] = min(best[index], clock() - began)
    return best


def klalm() -> Iterator[str]:
    from transcription_ratio import milliseconds_per_iteration

    tuned, plain = milliseconds_per_iteration()
    yield f"klalm, K = 720: {tuned:.3f} ms, NumPy {plain:.1f} ms: {plain / tuned:.0f} times less"


def _ours(costs: np.ndarray, masses: np.ndarray, epsilon: float, sweeps: int) -> np.ndarray:
    from mmotbench.kernels.sinkhorn import scale_to_marginals
    from mmotbench.solvers.hu.plans import Pattern

    entries, logs = Pattern.full(costs.shape), (costs / -epsilon).ravel()
    plan, _, _ = scale_to_marginals(
        entries.starts, entries.columns, logs, *masses, np.zeros(len(costs)), 0.0, sweeps
    )
    return plan.reshape(costs.shape)


def _pot(
    method: str, costs: np.ndarray, masses: np.ndarray, epsilon: float, sweeps: int
) -> np.ndarray:
    import ot

    with warnings.catch_warnings(action="ignore"):
        # Transposed, since POT fits the columns first: both then make the same iterates.
        return ot.sinkhorn(
            *masses[::-1], costs, epsilon, method=method, numItermax=sweeps, stopThr=0
        ).T


def _miss(plan: np.ndarray, masses: np.ndarray) -> float:
    return float(max(np.abs(plan.sum(axis=1 - side) - masses[side]).sum() for side in (0, 1)))


def dense_sinkhorn() -> Iterator[str]:
    """Squared distances between random points of a square, at ε = 0.01.

    Both sides make the same number of sweeps, and a method of POT's counts if it then has our
    marginal error. One source far outside the square underflows all but its log form.
    """
    from mmotbench.kernels.compile import load_kernels
    from mmotbench.kernels.sinkhorn import scale_to_marginals  # noqa: F401

    load_kernels()
    for n, outlier, sweeps in ((1000, 0, 200), (4000, 0, 100), (1000, 4, 100), (4000, 4, 40)):
        rng = np.random.default_rng(0)
        sources, targets = rng.random((2, n, 2))
        sources[0] += outlier
        costs = ((sources[:, None] - targets) ** 2).sum(axis=2)
        masses = rng.uniform(0.5, 1.5, (2, n))
        masses /= masses.sum(axis=1, keepdims=True)
        ours = partial(_ours, costs, masses, 0.01, sweeps)
        error, flipped = _miss(ours(), masses), np.ascontiguousarray(costs.T)
        working = {}
        for method in ("sinkhorn", "sinkhorn_stabilized", "sinkhorn_log"):
            if method == "sinkhorn_log" and working:  # it is the slowest by far
                continue
            theirs = partial(_pot, method, flipped, masses, 0.01, sweeps)
            began = time.process_time()
            if _miss(theirs(), masses) <= 1.1 * error:
                working[method] = time.process_time() - began, theirs
        method = min(working, key=lambda name: working[name][0])
        if method == "sinkhorn_log":  # once takes long enough
            (own,), other = best_seconds(ours, turns=1), working[method][0]
        else:
            own, other = best_seconds(ours, working[method][1])
        yield (
            f"dense Sinkhorn, n = {n}, {sweeps} sweeps to {error:.0e}: "
            f"{own:.3f} s, {method} {other:.3f} s: {other / own:.1f} times faster"
        )


def sparse_sweep() -> Iterator[str]:
    """On S-KLALM's K^1.5 entries, and on the four a row that stay alive."""
    from mmotbench.kernels.compile import load_kernels
    from mmotbench.kernels.sliced import sweep
    from mmotbench.solvers.hu.live.slices import SlicedPlans
    from mmotbench.solvers.hu.plans import Pattern

    load_kernels()
    sweeps = 500
    for size, a_row in ((720, 27), (2880, 54), (720, 4), (2880, 4)):
        rng, masses = np.random.default_rng(0), np.full(size, 1 / size)
        drawn = rng.integers(size**2, size=size * (a_row - 1))
        keys = np.union1d(drawn, np.arange(size) * (size + 1))
        pattern, values = Pattern.from_keys(keys, (size, size)), rng.uniform(0.5, 1, len(keys))
        matrix = csr_array((values, pattern.columns.astype("i"), pattern.starts.astype("i")))
        plans, scales = SlicedPlans.of([pattern]), np.ones((3, size))
        slotted = plans.layout.spread(plans.slots, values)
        turned = np.append(slotted, 0)[plans.sources]
        sides = plans.by_row, plans.by_col, 0, slotted, turned, masses, masses
        ours = partial(sweep, *sides, 0.0, sweeps, *scales)
        plain = partial(_scipy_sweeps, matrix, matrix.T.tocsr(), masses, sweeps)
        assert ours() == sweeps
        np.testing.assert_allclose(scales[1, plans.col_places[0]], plain(), rtol=1e-9)
        own, other = (1e6 * seconds / sweeps for seconds in best_seconds(ours, plain, turns=7))
        yield (
            f"sparse sweep, K = {size}, {a_row} a row: {own:.1f} µs, SciPy {other:.1f} µs: "
            f"{other / own:.1f} times faster"
        )


def _scipy_sweeps(
    matrix: csr_array, transposed: csr_array, masses: np.ndarray, sweeps: int
) -> np.ndarray:
    row_scale, col_scale = np.ones((2, len(masses)))
    for _ in range(sweeps):
        sums = matrix @ col_scale
        np.abs(row_scale * sums - masses).max()  # the stopping rule
        row_scale = masses / sums
        col_scale = masses / (transposed @ row_scale)
    return col_scale


def s_klalm() -> Iterator[str]:
    sizes, seconds = (360, 720, 1440, 2880, 5760), []
    for size in sizes:
        result = mmotbench.solve(mmotbench.problem("hu-1", size=size), "s-klalm")
        seconds.append(result.cpu_seconds / result.iterations)
    times = ", ".join(f"{1e3 * one:.2f}" for one in seconds)
    exponent = np.polyfit(np.log(sizes), np.log(seconds), 1)[0]
    yield f"s-klalm, K = 360 to 5760: {times} ms an iteration: the exponent is {exponent:.2f}"


def search() -> Iterator[str]:
    from mmotbench.bounds.certificate import prove

    problem = mmotbench.problem("hu-6", levels=2)
    dual = mmotbench.solve(problem, "multiscale", tol=1e-3).solution.dual
    one, two = best_seconds(
        *(partial(prove, problem, dual, 1e-9, mend=False, threads=threads) for threads in (1, 2)),
        clock=time.perf_counter,
    )
    yield f"search: {two:.2f} s, one thread {one:.2f} s: {one / two:.2f} times faster"


def start() -> Iterator[str]:
    program = str(Path(sys.executable).with_name("mmotbench"))
    commands = (
        [program, "solve", "hu-1", "--size", "90", "--solver", "exact"],
        [sys.executable, "-c", "import numba, scipy.sparse"],
    )
    ours, imports = best_seconds(
        *(partial(subprocess.run, line, check=True, capture_output=True) for line in commands),
        turns=10,
        clock=time.perf_counter,
    )
    yield f"solve exact: {ours:.2f} s, imports {imports:.2f} s: {ours / imports:.2f} times as long"


ROWS = {row.__name__: row for row in (klalm, dense_sinkhorn, sparse_sweep, s_klalm, search, start)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - ROWS.keys():
        sys.exit(f"There is no row {unknown.pop()}. Choose from {', '.join(ROWS)}.")
    with threadpool_limits(1):
        for name in sys.argv[1:] or ROWS:
            for line in ROWS[name]():
                print(line, flush=True)
