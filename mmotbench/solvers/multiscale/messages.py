"""How a run of multiscale says why it ended. Each takes a relative gap."""


def proven(tol: float) -> str:
    return f"The gap is proven to be below {tol:.2g}."


def unproven(gap: float) -> str:
    return f"{_estimated(gap)}, unproven."


def out_of_reach(gap: float) -> str:
    return f"{_estimated(gap)}, but that would take too long to prove: the bound is weaker."


def above_tol(gap: float) -> str:
    return f"{_estimated(gap)}, which is above tol."


def _estimated(gap: float) -> str:
    return f"Local search puts the gap at {gap:.1e}"
