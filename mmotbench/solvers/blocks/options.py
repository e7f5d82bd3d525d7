"""A released import path. It is now `solvers.hu.options`."""

from mmotbench.solvers.hu.options import *
