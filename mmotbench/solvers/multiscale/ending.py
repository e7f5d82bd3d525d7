"""Whether a run of multiscale is over once it has settled its plan, and how it says why."""

from dataclasses import dataclass

from mmotbench.bounds.certificate import Proof
from mmotbench.solvers.interface import Status

WORTH_PROVING = 0.8  # of tol: a wider estimated gap leaves the search too little slack


@dataclass(frozen=True)
class Settled:
    tol: float
    proven_gap: float
    estimated_gap: float
    cap: Status | None
    """The limit that it has reached, if any."""
    proof: Proof | None
    """None where no certificate is asked for, or none was needed."""
    searchable: bool


def ending(settled: Settled) -> tuple[Status, str] | None:
    """The status and the message, or None if more rounds would help."""
    tol, cap, proof = settled.tol, settled.cap, settled.proof
    estimate = f"Local search puts the gap at {settled.estimated_gap:.1e}"
    if settled.proven_gap <= tol:
        return _proven(tol)
    if proof is None:
        status = cap if cap and settled.estimated_gap > tol else Status.CONVERGED
        return status, f"{estimate}, unproven."
    if proof.complete:
        return (cap, f"{estimate}, which is above tol.") if cap else None
    if not cap and settled.proven_gap - settled.estimated_gap < WORTH_PROVING * tol:
        return None  # the pair bound will do, with a better plan
    status = cap or (Status.TIME_LIMIT if proof.short_of_time else Status.ITERATION_LIMIT)
    why = "that would take too long to prove" if settled.searchable else "this cost has no search"
    return status, f"{estimate}, but {why}: the bound is weaker."


def annealed_ending(
    tol: float, proven_gap: float, estimated_gap: float | None, cap: Status, certificate: bool
) -> tuple[Status, str]:
    """For a run that ends on an annealed plan. It has an estimate if its rounds went astray."""
    if proven_gap <= tol:
        return _proven(tol)
    if estimated_gap is not None:
        status = Status.CONVERGED if estimated_gap <= tol and not certificate else cap
        estimate = f"Local search puts the gap at {estimated_gap:.1e}, unproven"
        return status, f"{estimate}. The fragments are far apart, so the plan is annealed."
    if cap is Status.TIME_LIMIT:
        return cap, "It annealed for all its time, which was too short for rounds on this mesh."
    return cap, "It only annealed, as rounds on this mesh take long. A tol asks for them."


def _proven(tol: float) -> tuple[Status, str]:
    return Status.CONVERGED, f"The gap is proven to be below {tol:.2g}."
