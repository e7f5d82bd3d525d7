"""Each kernel on its fixed input."""

import copy
import tracemalloc
from collections.abc import Callable

from .common import prepare_every_solver
from .kernel_inputs import call_of, kernels, labels

kernels()
prepare_every_solver()


def prepared(label: str) -> Callable[[], object]:
    """Each call has fresh copies of the arguments that it overwrites, and their cost counts."""
    kernel, arguments = call_of(label)
    after = copy.deepcopy(arguments)
    try:
        kernel(*after)
    except TypeError:  # this commit's kernel takes other types
        raise NotImplementedError(label) from None

    def restored(old: object, new: object) -> Callable[[], object]:
        if isinstance(old, tuple) and isinstance(new, tuple):
            members = [*map(restored, old, new)]
            return lambda: tuple(member() for member in members)
        is_overwritten = hasattr(old, "tobytes") and old.tobytes() != new.tobytes()
        return old.copy if is_overwritten else lambda: old

    fresh = restored(arguments, after)
    return lambda: kernel(*fresh())


class Kernels:
    params = (labels(),)
    param_names = ("kernel",)
    repeat, rounds, warmup_time, sample_time = (3, 7, 0.1), 1, 0.005, 0.002

    def setup(self, kernel: str) -> None:
        self.call = prepared(kernel)

    def time_call(self, kernel: str) -> None:
        self.call()

    def track_peak_memory(self, kernel: str) -> int:
        """Of its own allocations, which the process's peak would hide. From a page upwards."""
        tracemalloc.start()
        self.call()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return max(peak, 4096)

    track_peak_memory.unit = "bytes"
