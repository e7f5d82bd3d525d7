"""What a run should ask of a cluster, from the stored runs that differ from it only in the seed."""

import dataclasses
import functools
import math
from dataclasses import dataclass

from mmotbench.records.archive import shipped
from mmotbench.records.spec import RunSpec


@dataclass(frozen=True)
class Needs:
    memory_mb: int
    minutes: int


_UNKNOWN = {"smoke": Needs(1500, 10), "quick": Needs(2000, 30), "paper": Needs(8000, 1440)}


def needs(spec: RunSpec, scale: str) -> Needs:
    """Generous, since the records leave out compiling and scoring, and a node may be slower."""
    known = _stored_needs() if scale == "paper" else {}
    return known.get(_without_seed(spec), _UNKNOWN[scale])


def _without_seed(spec: RunSpec) -> str:
    return dataclasses.replace(spec, seed=0).key


@functools.cache
def _stored_needs() -> dict[str, Needs]:
    results = sorted(
        (run.result for run in shipped().values()), key=lambda one: one.wall_seconds or 0
    )
    return {  # the longest comes last, and stays
        _without_seed(RunSpec.from_dict(result.spec)): Needs(
            1500 + 3 * math.ceil(result.peak_rss_mb), 15 + math.ceil(result.wall_seconds / 6)
        )
        for result in results
        if result.spec and result.wall_seconds and result.peak_rss_mb
    }
