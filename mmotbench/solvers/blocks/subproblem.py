"""A released import path. It is now `solvers.hu.subproblem`."""

from mmotbench.solvers.hu.subproblem import *
