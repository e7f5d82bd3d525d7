"""A released import path. It is now `solvers.hu.start`."""

from mmotbench.solvers.hu.start import *
