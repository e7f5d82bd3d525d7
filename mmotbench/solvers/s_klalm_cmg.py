"""S-KLALM-CMG of Hu et al., which their slides call S-KLALM-GR."""

from mmotbench.solvers.multigrid import multigrid_solver

SOLVER = multigrid_solver(accurate="klalm", cheap="s-klalm")
