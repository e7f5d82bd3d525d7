"""A released import path. It is now `solvers.hu.sampling`."""

from mmotbench.solvers.hu.sampling import *
