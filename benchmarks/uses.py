"""What users wait for: a plan of some accuracy, a proof, and the continuum's estimate."""

import mmotbench

from .common import prepare_every_solver, solved

prepare_every_solver()


class _Timed:
    param_names = ("problem",)
    number, repeat, rounds, warmup_time, timeout = 1, (1, 3, 2.0), 1, 0, 300


class Plan(_Timed):
    """`multiscale` to its own estimate of a gap of 1e-3, on problems of the suite `standard`."""

    sizes = {"hu-6": (30, 1), "molecule-lih": (512, 0), "atom-ne": (512, 0)}  # noqa: RUF012
    params = (tuple(sizes),)

    def time_plan(self, problem: str) -> mmotbench.Result:
        size, levels = self.sizes[problem]
        return solved(problem, size, "multiscale", levels, tol=1e-3, certificate=False)

    def track_excess(self, problem: str) -> float:
        """Over a fixed energy near the best known one, and no less than what was asked for."""
        near = {"hu-6": 2.9122677, "molecule-lih": 2.4633238, "atom-ne": 46.089576}[problem]
        return max(self.time_plan(problem).upper_bound / near - 1, 1e-3)

    def track_work(self, problem: str) -> int:
        return self.time_plan(problem).counts["rounds"]

    track_excess.unit, track_work.unit = "relative error", "rounds"


class Proof(_Timed):
    """A whole bracket, with the verifier's check: by the search, and by the pair bound."""

    settings = {"hu-6": (30, 1e-5), "atom-ne": (256, 1e-2)}  # noqa: RUF012
    params = (tuple(settings),)

    def time_bracket(self, problem: str) -> mmotbench.Result:
        size, tol = self.settings[problem]
        return solved(problem, size, "multiscale", tol=tol)

    def peakmem_bracket(self, problem: str) -> None:
        self.time_bracket(problem)

    def track_gap(self, problem: str) -> float:
        """No less than what was asked for."""
        return max(self.time_bracket(problem).gap, self.settings[problem][1])

    track_gap.unit = "relative gap"


class Estimate(_Timed):
    params = (("atom-he", "molecule-lih"),)

    def setup(self, problem: str) -> None:
        self.result = solved(problem, 128, "multiscale", tol=1e-3, certificate=False)
        self.problem = mmotbench.problem(problem, size=128)

    def time_estimate(self, problem: str) -> mmotbench.Continuum:
        return mmotbench.extrapolate(self.problem, self.result)

    def track_error_bar(self, problem: str) -> float:
        return self.time_estimate(problem).error

    track_error_bar.unit = "hartree"
