"""A released import path. It is now `solvers.hu.plans`."""

from mmotbench.solvers.hu.plans import *
from mmotbench.solvers.hu.subproblem import distance
