"""A released import path. It is now `solvers.hu.eralm`."""

from mmotbench.solvers.hu.eralm import *
