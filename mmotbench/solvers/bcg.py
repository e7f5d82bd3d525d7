"""A released import path. It is now `solvers.hu.bcg`."""

from mmotbench.solvers.hu.bcg import *
