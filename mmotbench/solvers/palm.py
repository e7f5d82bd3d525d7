"""A released import path. It is now `solvers.hu.palm`."""

from mmotbench.solvers.hu.palm import *
