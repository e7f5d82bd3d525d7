"""Brackets for more electrons than the search can serve."""

from .common import prepare_every_solver, solved

prepare_every_solver()

_SITES, _TOL = 256, 1e-2


class PairBound:
    """The time includes the plan, and the verifier's check of every pair."""

    params = (("atom-ne", "atom-ar"),)
    param_names = ("problem",)
    number, repeat, rounds, warmup_time = 1, (1, 3, 2.0), 1, 0

    def setup(self, problem: str) -> None:
        self.result = solved(problem, _SITES, "multiscale", tol=_TOL)

    def time_bracket(self, problem: str) -> None:
        solved(problem, _SITES, "multiscale", tol=_TOL)

    def peakmem_bracket(self, problem: str) -> None:
        solved(problem, _SITES, "multiscale", tol=_TOL)

    def track_gap(self, problem: str) -> float:
        return self.result.gap

    track_gap.unit = "relative gap"
