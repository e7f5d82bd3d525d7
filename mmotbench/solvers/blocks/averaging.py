"""A released import path. It is now `solvers.hu.averaging`."""

from mmotbench.solvers.hu.averaging import *
