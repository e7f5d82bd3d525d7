"""PALM on every level of the multigrid, which the slides of Hu et al. call PALM-GR."""

from mmotbench.solvers.multigrid import multigrid_solver

SOLVER = multigrid_solver(accurate="palm", cheap="palm")
