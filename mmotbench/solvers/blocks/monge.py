"""A released import path. It is now `solvers.hu.monge`."""

from mmotbench.solvers.hu.monge import *
