"""The parameters of section 5.3 in Hu et al., and the choices that the paper leaves open."""

import math
from dataclasses import dataclass
from typing import Literal

from mmotbench.solvers.options import Options, option


@dataclass(frozen=True, kw_only=True)
class BlockOptions(Options):
    tol: float | None = option(
        None, "stop once Δ is below this; unset, 1e-3 · √(K/90)", also=("tolerance",), at_least=0
    )
    max_iterations: int = option(1_000_000, "t_max", also=("tmax", "t_max", "max_iter"))
    penalty: float = option(1.0, "β, the weight of collisions", also=("beta",), at_least=0)
    penalty_form: Literal["paper", "slides"] = option(
        "paper", "βΛ⁻¹ and βΛ⁻²Y_j as in (5.4), or the August slides' weaker βI and βY_j"
    )
    start: Literal["auto", "raw", "normalised", "feasible"] = option(
        "auto",
        "the random start as drawn from [0, 1], or scaled to its row sums, or to both marginals; "
        "auto is raw, but normalised for s-klalm with t̂ below 3, a constant weight or a general "
        "problem",
    )
    potential: Literal["duals", "forces"] = option(
        "duals",
        "the mean of the duals as in section 5.3, or, not in the paper, the integral of the plan's "
        "forces, which is far smoother on a sampled support",
    )

    def suits_raw_start(self) -> bool:
        return True

    def tolerance(self, n_sites: int) -> float:
        return 1e-3 * math.sqrt(n_sites / 90) if self.tol is None else self.tol


@dataclass(frozen=True, kw_only=True)
class StepOptions(BlockOptions):
    step_exponent: float = option(0.75, "the step α is 1/(t+1) to this power", also=("alpha",))
    step_size: float | None = option(None, "a constant α in its place", at_most=1)
    theorem_step: bool = option(False, "the constant α of (4.2), with max_iterations as t_max")

    def step(self, iteration: int) -> float:
        return self.step_size or float((iteration + 1) ** -self.step_exponent)


@dataclass(frozen=True, kw_only=True)
class WeightOptions(BlockOptions):
    weight_scale: float = option(1.0, "σ in (5.5)", also=("sigma",))
    weight_divisor: float = option(20.0, "the 20 in (5.5)")
    weight: float | None = option(
        None, "a constant λ or μ, in place of (5.5)", also=("mu", "lambda", "reg", "epsilon")
    )
    first_weight: float | None = option(
        None, "λ or μ before any dual exists; unset, 10 β from a scaled start of (5.4)"
    )
    first_scale: float = option(
        3.0, "elsewhere an unset first_weight is this times (5.5) at an estimated dual"
    )
    gauge: Literal["range", "centred", "raw"] = option(
        "range", "‖v‖∞ in (5.5) is max v − min v (range), half of that (centred), or max |v| (raw)"
    )

    def suits_raw_start(self) -> bool:
        return self.weight is None  # only an adaptive weight can match its huge first gradient


@dataclass(frozen=True, kw_only=True)
class SinkhornOptions(WeightOptions):
    max_sweeps: int = option(20, "s_max, Sinkhorn sweeps a subproblem", also=("smax", "s_max"))
    sweep_tol: float = option(1e-6, "Sinkhorn stops at this ‖Y1 − ϱ‖∞", at_least=0)


@dataclass(frozen=True, kw_only=True)
class SamplingOptions(SinkhornOptions):
    interpolation: float = option(0.99, "γ in (3.8)", also=("gamma",), at_least=0, at_most=1)
    samples: int | None = option(None, "n_s; unset, ⌊K^1.5⌋", also=("ns", "n_s"))
    probabilities: Literal["importance", "random"] = option(
        "importance", "those of (3.8), or uniform random numbers as in Table 3's first row"
    )
    sampling: Literal["poisson", "fixed"] = option(
        "poisson",
        "entry by entry as in (3.9), or exactly n_s entries as in the slides (dense cost)",
    )
    repair: Literal["feasible", "empty"] = option(
        "feasible", "add entries until a sample can carry a plan, or only fill its empty lines"
    )

    def sample_size(self, shape: tuple[int, int]) -> int:
        return self.samples or math.isqrt(max(shape) ** 3)


@dataclass(frozen=True, kw_only=True)
class KlalmOptions(SinkhornOptions):
    live_entries: bool = option(
        True, "skip the entries that are too small to matter; false is dense mode, as in the paper"
    )
    arithmetic: Literal["log", "plain"] = option(
        "log", "plain loses for good each entry of Φ that underflows, and turns live_entries off"
    )


@dataclass(frozen=True, kw_only=True)
class SampledKlalmOptions(KlalmOptions, SamplingOptions):
    sampling_iteration: int = option(0, "t̂", also=("t_hat", "that"), at_least=0)
    spare_entries: bool = option(
        False,
        "not in the paper: sampled entries at which a sparse start is 0 join with a negligible "
        "mass, which gives a better potential in 2D and 3D, but can take much longer",
    )
    divide: Literal["always", "once"] = option(
        "always", "divide by p* in every iteration from t̂ on, as printed, or only in the first"
    )

    def suits_raw_start(self) -> bool:
        # A raw start takes three iterations to come down to a plan. By then a normalised one has
        # swung up to 20% off its marginals, and a sample of that sends the duals away.
        return self.sampling_iteration >= 3 and super().suits_raw_start()


@dataclass(frozen=True, kw_only=True)
class PalmOptions(WeightOptions):
    projection_tol: float = option(1e-8, "a projection may miss each mass by this fraction")
    max_newton_steps: int = option(2000, "a run in which a projection needs more has not converged")
