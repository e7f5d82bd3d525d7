"""S-ERALM-CMG of Hu et al., which their slides call S-ERALM-GR."""

from mmotbench.solvers.multigrid import multigrid_solver

SOLVER = multigrid_solver(accurate="eralm", cheap="s-eralm")
