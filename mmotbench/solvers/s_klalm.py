"""A released import path. It is now `solvers.hu.s_klalm`."""

from mmotbench.solvers.hu.s_klalm import *
