"""The figures that the verifier finds. Scores, records, summaries and tables read them here."""

from dataclasses import dataclass, field, fields
from typing import Any

from mmotbench.arrays import Floats

_NOTICEABLE = 1e-6  # a marginal error


def _figure(shown_as: str | None = None, by_level: bool = False) -> Any:
    """With its format in a summary, and whether each level of a multigrid has it too."""
    return field(default=None, metadata={"shown_as": shown_as, "by_level": by_level})


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Each is None where it does not apply, or the plan is too malformed to have it."""

    hartree_energy: float | None = _figure(".7g")
    w_infinity: float | None = _figure()
    lieb_oxford_ratio: float | None = _figure(".4f")
    objective: float | None = _figure(".10g", by_level=True)
    upper_bound: float | None = _figure(".10g", by_level=True)
    lower_bound: float | None = _figure(".10g")
    gap: float | None = _figure(".2g")
    err_obj: float | None = _figure(".3g", by_level=True)
    reference_gap: float | None = _figure(by_level=True)
    err_sce: float | None = _figure(".3g", by_level=True)
    err_sce_mean_l1: float | None = _figure(by_level=True)
    err_sce_relative_l1: float | None = _figure(by_level=True)
    err_sce_paper: float | None = _figure(".3g", by_level=True)
    err_sce_paper_mean_l1: float | None = _figure(by_level=True)
    err_sce_paper_relative_l1: float | None = _figure(by_level=True)
    marginal_error: float | None = _figure(".2g", by_level=True)
    collision_mass: float | None = _figure(".2g", by_level=True)
    residual: float | None = _figure(".2g")


FIGURES = {figure.name: figure.metadata for figure in fields(Figures)}


@dataclass(frozen=True, kw_only=True)
class Score(Figures):
    """What the verifier finds in a plan.

    A figure is None where it does not apply, or the plan is too malformed to have it.

    Attributes
    ----------
    faults : tuple of str
        Why the plan is invalid. Empty for a valid one.
    objective : float
        The energy or cost of the plan as it is, without any penalty.
    err_obj : float
        Its relative distance from the optimum, where that is known.
    reference_gap : float
        How far `err_obj` may be off: 0, or the width of the stored bracket that it is against.
    err_sce : float
        The potential's largest error over the reference's range, both with minimum 0. Against a
        stored potential in 2D and 3D, its mean error over the mass instead.
    err_sce_mean_l1, err_sce_relative_l1 : float
        The same in the norms of the June and the August slides of Hu et al.
    err_sce_paper, err_sce_paper_mean_l1, err_sce_paper_relative_l1 : float
        Those three against a reference that vanishes at infinity, as the published figures are.
    marginal_error : float
        The largest L1 distance of a marginal from its masses.
    collision_mass : float
        The probability, summed over pairs, that two electrons share a site.
    residual : float
        R of (4.1) in Hu et al., for a general problem.
    upper_bound : float
        The objective once the plan is rounded to an exactly feasible one.
    lower_bound : float
        A proven bound on the optimum, where the solution has a certificate.
    gap : float
        (`upper_bound` − `lower_bound`) / `upper_bound`.
    hartree_energy : float
        For a density in 3D with the Coulomb cost: U = ½ ∬ ρ(r) ρ(r′) / |r − r′|, of the density and
        not of the mesh.
    w_infinity : float
        The SCE energy less U. That energy is `upper_bound`, unless a result has a `continuum`.
    lieb_oxford_ratio : float
        −`w_infinity` / ∫ρ^(4/3).
    dual : ndarray
        What proves the lower bound: the solution's dual, or that of its pair bound, lowered by any
        violation found.

    Examples
    --------
    >>> problem = mmotbench.CoulombProblem([0, 1, 2, 3], [1, 1, 1, 1], electrons=2)
    >>> plan = mmotbench.Solution(configurations=[[0, 2]], weights=[1])
    >>> mmotbench.verify(problem, plan).faults
    ('marginal_error 1 is above 0.02',)
    """

    faults: tuple[str, ...]
    dual: Floats | None = field(default=None, repr=False, compare=False)

    @property
    def valid(self) -> bool:
        """Whether the plan has no fault."""
        return not self.faults


def blurs_err_obj(marginal_error: Any, err_obj: Any) -> Any:
    """Whether the mass that a plan lacks or has too much could account for its err_obj."""
    return (marginal_error > _NOTICEABLE) & (marginal_error >= err_obj)
