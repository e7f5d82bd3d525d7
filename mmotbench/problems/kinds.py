"""The kinds of problem that a solver can be given."""

import numpy as np

from mmotbench.errors import InputError
from mmotbench.problems.blocks import BlockProblem
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.two_marginal import TwoMarginalProblem

Problem = CoulombProblem | BlockProblem | TwoMarginalProblem


# The methods that give each kind's costs, to solvers. The verifier computes those itself.
_COSTS = {
    CoulombProblem: ("costs_apart", "cost_matrix"),
    TwoMarginalProblem: ("cost_matrix",),
}


def check_costs(problem: object) -> None:
    """Refuse a subclass whose methods give other costs than those that it would be scored by."""
    for kind, names in _COSTS.items():
        for name in names if isinstance(problem, kind) else ():
            own, plain = getattr(problem, name), getattr(kind, name)
            if getattr(own, "__func__", None) is plain:
                continue
            found, expected = np.asarray(own()), plain(problem)
            if found.shape != expected.shape or not np.allclose(found, expected, 1e-9, 0):
                raise InputError(
                    f"{type(problem).__name__} overrides {name}() with other costs, but would be "
                    f"solved and scored as a {kind.__name__}. For costs of your own, use a "
                    "TwoMarginalProblem with their matrix, or a BlockProblem."
                )
