"""The workflow's job for one built-in solver on one suite."""

from pathlib import Path

from mmotbench.runs.comparing.campaign import campaign
from mmotbench.runs.comparing.entrant import Entrant, Limits
from mmotbench.runs.comparing.store import save_baseline
from mmotbench.runs.comparing.suites import Suite, suite
from mmotbench.solvers import registry


def solvers_of(own: Suite) -> list[str]:
    """Those for its kind of problem. Beside bcg, pot-emd is only another name for it."""
    found = {name: registry.solver(name, own.kind) for name in registry.names()}
    names = [name for name, solver in found.items() if own.kind in solver.kinds]
    return [name for name in names if name != "pot-emd" or "bcg" not in names]


def main(label: str, solver: str, out: str) -> None:
    own = suite(label)
    registry.solver(solver, own.kind).prepare()
    limits = Limits(own.time_limit, own.memory_limit_gb)
    save_baseline(
        Path(out), campaign(Entrant(solver, solver), own, limits, Path(out).parent, fork=True)
    )
