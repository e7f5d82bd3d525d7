"""A record in a few lines, for a terminal or a notebook."""

from typing import TYPE_CHECKING

from mmotbench.scoring.verifier import blurs_err_obj

if TYPE_CHECKING:
    from mmotbench.records.record import Result

WITHHELD = "The continuum's estimate is withheld"
"""Begins the part of a record's message that says why."""

_SHOWN = {
    "hartree_energy": ".7g",
    "lieb_oxford_ratio": ".4f",
    "objective": ".10g",
    "upper_bound": ".10g",
    "lower_bound": ".10g",
    "gap": ".2g",
    "err_obj": ".3g",
    "err_sce": ".3g",
    "err_sce_paper": ".3g",
    "marginal_error": ".2g",
    "collision_mass": ".2g",
    "residual": ".2g",
    "iterations": "d",
    "cpu_seconds": ".3g",
    "peak_rss_mb": ".0f",
}


def answer(result: "Result") -> str:
    """What the run found, in a sentence or two."""
    if not result.valid or result.upper_bound is None:
        return f"{result.solver} found no valid plan."
    subject = "The SCE energy on these sites" if result.electrons else "The least transport cost"
    unit = " hartree" if result.electrons else ""
    if result.lower_bound is not None:
        words = (
            f"{subject} is {result.upper_bound:.6g}{unit}, proven to be at most "
            f"{100 * max(result.gap or 0, 1e-12):.2g}% too high."
        )
    elif result.solver == "exact":
        words = f"{subject} is {result.upper_bound:.6g}{unit}, by the closed form."
    else:
        words = f"{subject} is at most {result.upper_bound:.6g}{unit}."
    if (continuum := result.continuum) is None:
        _, withheld, reason = result.message.partition(WITHHELD)
        return f"{words}\n{withheld}{reason}" if withheld else words
    value = f"{{:.6g}} ± {continuum['error']:.2g}{unit}".format
    if result.w_infinity is None:
        return f"{words}\nWithout the mesh's error, it is about {value(continuum['energy'])}."
    return f"W∞ is about {value(result.w_infinity)}, without the mesh's error.\n{words}"


def summary(result: "Result") -> tuple[str, dict[str, str]]:
    """A heading, and each figure's text by its name."""
    electrons = f"{result.electrons} electrons, " if result.electrons else ""
    lines = {"status": f"{result.status} ({result.message})"}
    if result.density and result.upper_bound is not None:
        lines["SCE energy"] = (
            f"{result.upper_bound:.7g} hartree on this mesh, whose optimum is "
            + (
                "no higher; no lower bound is proven"
                if result.lower_bound is None
                else f"proven to be from {result.lower_bound:.7g} to that"
            )
        )
    if (continuum := result.continuum) is not None:
        lines["continuum"] = (
            f"{continuum['energy']:.6g} ± {continuum['error']:.2g}: an estimate without the "
            "mesh's error, and no bound"
        )
    if result.w_infinity is not None:
        lines["w_infinity"] = f"{result.w_infinity:.6g}" + (
            f" ± {continuum['error']:.2g} hartree: the continuum's SCE energy less hartree_energy"
            if continuum
            else " hartree on this mesh, with its error; extrapolation takes that out"
        )
    for name, style in _SHOWN.items():
        if (value := getattr(result, name)) is not None:
            lines[name] = format(value, style)
    if result.reference_gap:
        lines["err_obj"] += f" (against a stored bracket of width {result.reference_gap:.1e})"
    elif result.density and "err_obj" in lines and result.density["spherical"]:
        lines["err_obj"] += " (against the closed form in the continuum)"
    if result.err_obj is not None and blurs_err_obj(result.marginal_error, result.err_obj):
        lines["err_obj"] += " (marginal_error could account for it: see upper_bound)"
    heading = f"{result.solver} on {result.problem}: {electrons}{result.n_sites} sites"
    heading += f", seed {result.seed}"
    return heading, lines
