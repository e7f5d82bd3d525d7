"""How long a run should take, from the stored runs that are most like it."""

import functools
import math
import statistics
from collections import defaultdict

from mmotbench.records.archive import shipped
from mmotbench.records.spec import RunSpec

_OVERHEAD, _UNKNOWN = 0.15, 1.0  # seconds: to start and score a run, and of one like no stored one


def expected_seconds(spec: RunSpec) -> float:
    """By the same solver on the same mesh, and less if its iterations are capped."""
    if not (known := _stored().get(_case(spec))):
        return _OVERHEAD + _UNKNOWN
    cap = spec.options.get("max_iterations") or math.inf
    return _OVERHEAD + statistics.median(seconds * min(1, cap / count) for seconds, count in known)


def _case(spec: RunSpec) -> tuple[str, str]:
    return spec.solver, spec.problem.key


@functools.cache
def _stored() -> dict[tuple[str, str], list[tuple[float, int]]]:
    """Each run's wall seconds and iterations."""
    cases = defaultdict(list)
    for result in (run.result for run in shipped().values()):
        if result.spec and result.wall_seconds:
            case = _case(RunSpec.from_dict(result.spec))
            cases[case].append((result.wall_seconds, result.iterations or 1))
    return cases
