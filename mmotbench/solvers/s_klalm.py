"""A released import path. It is now `solvers.hu.s_klalm`."""

from mmotbench.solvers.hu.accelerated import S_KLALM as SOLVER
from mmotbench.solvers.hu.s_klalm import *
