"""Each kernel on the largest arguments that real solves give it, so that none is made up."""

import contextlib
import copy
import inspect
import sys
import tracemalloc
from collections.abc import Callable
from typing import Any
from unittest import mock

import mmotbench

from .common import prepare_every_solver, solved

# A kernel keeps its first label when it moves to another file, so that its history goes on.
KERNELS = tuple(
    f"{module}.{name}"
    for module, names in {
        "coulomb": "gradient_from_points gradient_from_costs gradient_from_rows pair_repulsions",
        "elimination": "eliminate substitute",
        "entries": "scaled_distance blend add_at add_multiple advance_logs entries_above",
        "entropic": "site_sums configuration_sums configuration_minima incidence capped_exp feed "
        "lower site_minima newton_direction gram_matrix",
        "flow": "route_mass",
        "mutation": "sample_child best_gain",
        "pairs": "pair_pressures pair_slacks tighten_offsets",
        "pricing": "best_configurations first_occurrences pool_energies",
        "probes": "probe_sums probe_field probe_slopes free_repulsions",
        "projection": "positive_entries step_length conjugate_gradients",
        "refinement": "split_configurations dual_changes",
        "regrouping": "regroup_shares summed_slopes",
        "sampling": "poisson_sample arrival_times",
        "search": "explore descend",
        "sinkhorn": "exponentiate scale_to_marginals",
        "sliced": "iterate",
        "swapping": "swap_shares",
        "tree": "halve affine_ceilings",
    }.items()
    for name in names.split()
)
SIZES = ("small", "large")


def _workload(factor: int) -> list[tuple[str, int, str, dict[str, Any]]]:
    return [
        ("hu-1", 120 * factor, "klalm", {"max_iterations": 130 * factor}),
        ("hu-1", 120 * factor, "s-eralm", {"max_iterations": 2}),
        ("hu-1", 120 * factor, "s-eralm", {"max_iterations": 1, "sampling": "fixed"}),
        ("hu-3", 70 * factor, "s-klalm", {"max_iterations": 3}),
        ("hu-1", 40 * factor, "palm", {"max_iterations": 1}),
        ("hu-1", 12 * factor, "gencol", {}),
        ("hu-6", 8 * factor, "multiscale", {"levels": 1, "tol": 1e-3}),
        ("hu-5", 14 * factor, "multiscale", {"tol": 1e-2, "max_checks": 1000}),
    ]


def _many_electrons(factor: int) -> list[tuple[str, int, str, dict[str, Any]]]:
    return [
        ("atom-ne", 200 + 100 * factor, "multiscale", {"tol": 0.5, "certificate": False}),
        # On fewer sites the search alone may prove this, and the pair bound is never called.
        ("atom-be", 150 + 30 * factor, "multiscale", {"tol": 2e-2, "max_checks": 10**6}),
        ("atom-ne", 256 * factor, "swap", {"max_iterations": 1}),
    ]


def _bytes(value: Any) -> int:
    return sum(map(_bytes, value)) if isinstance(value, tuple) else getattr(value, "nbytes", 0)


def largest_calls(factor: int) -> dict[str, tuple[Callable[..., Any], tuple[Any, ...]]]:
    calls: dict[str, tuple[Callable[..., Any], tuple[Any, ...]]] = {}
    settled: set[str] = set()

    def recording(name: str, kernel: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **named: Any) -> Any:
            if named:
                arguments = inspect.signature(kernel).bind(*arguments, **named).args
            larger = name not in calls or _bytes(arguments) > _bytes(calls[name][1])
            if larger and name not in settled:
                calls[name] = kernel, copy.deepcopy(arguments)
            return kernel(*arguments)

        return call

    with contextlib.ExitStack() as patches:
        by_function = {name.split(".")[1]: name for name in KERNELS}
        for module in [one for name, one in sys.modules.items() if name.startswith("mmotbench.")]:
            for attribute, value in list(vars(module).items()):
                is_kernel = str(getattr(value, "__module__", "")).startswith("mmotbench.kernels.")
                if is_kernel and (name := by_function.get(attribute)):
                    patches.enter_context(
                        mock.patch.object(module, attribute, recording(name, value))
                    )
        for workload in (_workload, _many_electrons):
            for problem, size, solver, options in workload(factor):
                with contextlib.suppress(NotImplementedError):
                    solved(problem, size, solver, **options)
            # Older commits lack the later solves, and must time a kernel on the same arguments.
            settled.update(calls)
        if "mmotbench.kernels.probes" in sys.modules:
            mmotbench.extrapolate(mmotbench.problem("molecule-h2-142", size=171 * factor))
    return calls


with contextlib.suppress(ImportError):  # an older commit has no such module
    import mmotbench.physics.free_electrons
prepare_every_solver()
CALLS = dict(zip(SIZES, map(largest_calls, (1, 3)), strict=True))


class Kernels:
    """Each call has fresh copies of the arguments that it overwrites, and their time counts."""

    params = (KERNELS, SIZES)
    param_names = ("kernel", "size")
    repeat, rounds, warmup_time, sample_time = (3, 7, 0.2), 1, 0.01, 0.005

    def setup(self, kernel: str, size: str) -> None:
        if kernel not in CALLS[size]:
            raise NotImplementedError(kernel)
        self.kernel, self.arguments = CALLS[size][kernel]
        after = copy.deepcopy(self.arguments)
        self.kernel(*after)
        self.overwritten = [
            place
            for place, (old, new) in enumerate(zip(self.arguments, after, strict=True))
            if hasattr(old, "tobytes") and old.tobytes() != new.tobytes()
        ]

    def time_call(self, kernel: str, size: str) -> None:
        arguments = list(self.arguments)
        for place in self.overwritten:
            arguments[place] = arguments[place].copy()
        self.kernel(*arguments)

    def track_peak_memory(self, kernel: str, size: str) -> int:
        """Of its own allocations, which the process's peak would hide. From a page upwards."""
        tracemalloc.start()
        self.time_call(kernel, size)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return max(peak, 4096)

    track_peak_memory.unit = "bytes"
