"""The workflow's job for one built-in solver on one suite."""

import dataclasses
from pathlib import Path

from mmotbench.runs.comparing.campaign import campaign
from mmotbench.runs.comparing.entrant import Entrant, Limits
from mmotbench.runs.comparing.reuse import reusable
from mmotbench.runs.comparing.store import save_baseline
from mmotbench.runs.comparing.suites import SHORT_SUITES, Suite, suite
from mmotbench.solvers import registry


def solvers_of(own: Suite) -> list[str]:
    """Those for its kind of problem. Beside bcg, pot-emd is only another name for it."""
    found = {name: registry.solver(name, own.kind) for name in registry.names()}
    names = [name for name, solver in found.items() if own.kind in solver.kinds]
    return [name for name in names if name != "pot-emd" or "bcg" not in names]


def main(label: str, solver: str, out: str, most_seeds: str = "10") -> None:
    own = suite(label)
    own = dataclasses.replace(own, seeds=min(own.seeds, int(most_seeds)))
    registry.solver(solver, own.kind).prepare()
    limits = Limits(own.time_limit, own.memory_limit_gb)
    # The short suites' limits are tight, and only a run under them can tell how it would end.
    known = {} if own.name in SHORT_SUITES else reusable(solver, own)
    made = campaign(Entrant(solver, solver), own, limits, Path(out).parent, fork=True, known=known)
    save_baseline(Path(out), made)
