"""The kinds of problem that a solver can be given."""

from mmotbench.problems.blocks import BlockProblem
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.two_marginal import TwoMarginalProblem

Problem = CoulombProblem | BlockProblem | TwoMarginalProblem
