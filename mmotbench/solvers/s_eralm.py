"""A released import path. It is now `solvers.hu.s_eralm`."""

from mmotbench.solvers.hu.s_eralm import *
