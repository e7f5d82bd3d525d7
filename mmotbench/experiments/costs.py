"""What a run should take, from the stored runs of the same solver on the same mesh."""

import functools
import math
import statistics
from collections import defaultdict
from dataclasses import dataclass

from mmotbench.records.archive import shipped
from mmotbench.records.record import Result
from mmotbench.records.spec import STORED, RunSpec

_OVERHEAD, _UNKNOWN = 0.15, 1.0  # seconds: to start and score a run, and of one like no stored one


@dataclass(frozen=True)
class Needs:
    memory_mb: int
    minutes: int


_UNKNOWN_NEEDS = {"smoke": Needs(1500, 10), "quick": Needs(2000, 30), "paper": Needs(8000, 1440)}


def expected_seconds(spec: RunSpec) -> float:
    """Less than theirs if its iterations are capped."""
    cap = spec.options.get("max_iterations") or math.inf
    seconds = [(one.cpu_seconds or 0) * min(1, cap / (one.iterations or 1)) for one in _alike(spec)]
    return _OVERHEAD + (statistics.median(seconds) if seconds else _UNKNOWN)


def needs(spec: RunSpec, scale: str) -> Needs:
    """To ask of a cluster. The records leave out compiling and scoring, and nodes may be slower."""
    scale = "paper" if scale == STORED else scale  # where only added methods run
    alike = _alike(spec) if scale == "paper" else []
    if not (same := [one for one in alike if one.spec and one.spec["options"] == spec.options]):
        return _UNKNOWN_NEEDS[scale]
    return Needs(
        1500 + 3 * math.ceil(max(one.peak_rss_mb or 0 for one in same)),
        15 + math.ceil(max(one.cpu_seconds or 0 for one in same) / 6),
    )


def _alike(spec: RunSpec) -> list[Result]:
    return _stored().get((spec.solver, spec.problem.key), [])


@functools.cache
def _stored() -> dict[tuple[str, str], list[Result]]:
    cases = defaultdict(list)
    for result in (run.result for run in shipped().values()):
        if result.spec and result.cpu_seconds:
            cases[result.solver, RunSpec.from_dict(result.spec).problem.key].append(result)
    return cases
