"""A released import path. It is now `solvers.hu.klalm`."""

from mmotbench.solvers.hu.accelerated import SOLVER
from mmotbench.solvers.hu.klalm import *
