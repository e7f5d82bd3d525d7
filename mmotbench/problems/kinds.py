"""The kinds of problem that a solver can be given."""

from mmotbench.problems.blocks import BlockProblem
from mmotbench.problems.coulomb import CoulombProblem

Problem = CoulombProblem | BlockProblem
