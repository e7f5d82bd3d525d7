"""The one place where scoring tells the kinds of problem apart."""

from typing import Any

from mmotbench.problems.blocks import BlockProblem
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.scoring.blocks import BlockScorer
from mmotbench.scoring.coulomb import CoulombScorer
from mmotbench.scoring.scorer import Scorer
from mmotbench.scoring.two_marginal import TwoMarginalScorer

_SCORERS: dict[type, type[Scorer[Any]]] = {
    CoulombProblem: CoulombScorer,
    TwoMarginalProblem: TwoMarginalScorer,
    BlockProblem: BlockScorer,
}


def scorer_for(problem: Problem) -> Scorer[Any]:
    return next(scorer(problem) for kind, scorer in _SCORERS.items() if isinstance(problem, kind))
