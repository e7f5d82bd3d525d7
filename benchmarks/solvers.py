"""Each solver's time and accuracy on one small problem."""

import mmotbench

SOLVERS = (
    *("exact", "eralm", "s-eralm", "klalm", "s-klalm", "s-eralm-cmg", "s-klalm-cmg"),
    *("pot-sinkhorn", "bcg", "palm", "palm-cmg", "gencol", "multiscale", "mm-sinkhorn"),
)


class Solvers:
    """System 1 on 90 sites, refined once from 45."""

    params = SOLVERS
    param_names = ("solver",)
    timeout = 300

    def setup(self, solver: str) -> None:
        self.problem = mmotbench.problem("hu-1", size=45, levels=1)
        self.options = {} if solver in ("exact", "gencol", "multiscale") else {"tol": 5e-3}
        self.result = mmotbench.solve(self.problem, solver, **self.options)  # also compiles

    def time_solve(self, solver: str) -> None:
        mmotbench.solve(self.problem, solver, **self.options)

    def track_err_obj(self, solver: str) -> float | None:
        return self.result.err_obj

    track_err_obj.unit = "relative error"


class TwoMarginalSolvers(Solvers):
    """Dataset 4 of Xie et al. on 100 sites."""

    params = ("rbcd", "rbcd-sdb", "arbcd", "pot-sinkhorn", "pot-emd")

    def setup(self, solver: str) -> None:
        self.problem = mmotbench.problem("xie-4", size=100)
        self.options = {} if solver == "pot-emd" else {"max_iterations": 500}
        self.result = mmotbench.solve(self.problem, solver, **self.options)
