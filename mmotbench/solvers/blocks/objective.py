"""A released import path. It is now `solvers.hu.objective`."""

from mmotbench.solvers.hu.objective import *
