"""A released import path. It is now `solvers.hu.driver`."""

from mmotbench.solvers.hu.driver import *
from mmotbench.solvers.hu.driver import BlockMethod as Method
