"""The proven gap and its time against the number of electrons, beside the published energies."""

import pandas as pd

from mmotbench.analysis.frames import Runs, published
from mmotbench.report.drawing.figures import Picture, canvas, log_axis
from mmotbench.report.looks import colour
from mmotbench.report.tables import Table, numbers, with_error

_UNLIKE = (
    "Our brackets are of the mesh, and our continuum is an estimate without its error. "
    "The published energies, from the reference data of jaxsce, are "
    "of the continuum, and with more than two electrons they are upper bounds. So they need not "
    "lie inside. Each run stops once it has proven a gap of 0.5%."
)


def _brackets(runs: Runs) -> pd.DataFrame:
    columns = [
        "problem",
        "electrons",
        "n_sites",
        "lower_bound",
        "upper_bound",
        "gap",
        "continuum_energy",
        "continuum_error",
        "T",
        "status",
    ]
    energies = published("atoms").rename(columns={"energy": "energy_published"})
    return runs.frame()[columns].merge(energies).sort_values("electrons", ignore_index=True)


def table(runs: Runs) -> Table:
    data = _brackets(runs)
    return Table(
        f"SCE energies of Hartree–Fock atoms in hartree, by multiscale. {_UNLIKE}",
        data,
        {
            "problem": data.problem,
            "N": data.electrons,
            "K": data.n_sites,
            "lower bound\nmeasured": numbers(data.lower_bound, ".5g"),
            "upper bound\nmeasured": numbers(data.upper_bound, ".5g"),
            "continuum\nmeasured": with_error(data.continuum_energy, data.continuum_error),
            "energy\npublished": numbers(data.energy_published, ".5g"),
            "gap\nmeasured": numbers(data.gap, ".1e"),
            "T (CPU seconds)": numbers(data["T"], ".1f"),
            "status": data.status,
        },
        keys=("problem",),
    )


def strong_limit(runs: Runs) -> Table:
    theirs = published("atoms").merge(published("atoms-strong-limit"))
    theirs["w_infinity"] = theirs.energy - theirs.hartree_energy
    theirs = theirs.set_index("problem")[["w_infinity", "w_prime_infinity"]].add_suffix(
        "_published"
    )
    frame = runs.frame().rename(columns=lambda name: name.removeprefix("continuum_"))
    figures = ["w_infinity", "error", "w_prime_infinity", "w_prime_error", "lieb_oxford_ratio"]
    data = frame[["problem", "electrons", "n_sites", *figures]].join(theirs, on="problem")
    return Table(
        "Estimates for Hartree–Fock atoms in hartree, made as the molecules' below are. The "
        "published W∞ is from the reference data of jaxsce, and W′∞ from the repository "
        "gchirchir/SCE1. Past two electrons both assume radial maps, so they are soft targets.",
        data,
        {
            "problem": data.problem,
            "N": data.electrons,
            "W∞\nmeasured": with_error(data.w_infinity, data.error),
            "W∞\npublished": numbers(data.w_infinity_published, ".6g"),
            "W′∞\nmeasured": with_error(data.w_prime_infinity, data.w_prime_error),
            "W′∞\npublished": numbers(data.w_prime_infinity_published, ".5g"),
            "Lieb–Oxford ratio\nmeasured": numbers(data.lieb_oxford_ratio, ".3f"),
        },
        keys=("problem",),
    )


def figure(runs: Runs) -> Picture:
    data, shade = _brackets(runs), colour("multiscale")
    picture, ((brackets, gaps, times),) = canvas(1, 3)
    ends = [100 * (data[end] / data.energy_published - 1) for end in ("lower_bound", "upper_bound")]
    brackets.vlines(data.electrons, *ends, color=shade, linewidth=6, alpha=0.5, label="our bracket")
    estimates = 100 * (data.continuum_energy / data.energy_published - 1)
    errors = 100 * data.continuum_error / data.energy_published
    brackets.errorbar(data.electrons, estimates, errors, fmt="ko", ms=3, label="our continuum")
    brackets.axhline(0, color="black", linestyle=":", label="published")
    brackets.set(ylabel="above the published energy (%)")
    brackets.margins(y=0.3)
    brackets.legend(fontsize="small")
    gaps.plot(data.electrons, 100 * data.gap, "o-", color=shade)
    gaps.set(ylabel="proven gap (%)", ylim=(0, 120 * data.gap.fillna(0.01).max()))
    times.plot(data.electrons, data["T"], "o-", color=shade)
    times.set(ylabel="T (CPU seconds)")
    log_axis(times.yaxis)
    for axes in (brackets, gaps, times):
        axes.set(xlabel="electrons N")
        log_axis(axes.xaxis, data.electrons.unique())
    return Picture(f"Atoms on {data.n_sites.max()} sites. {_UNLIKE}", picture)


TABLES = {"heavy-atoms": table, "atoms-strong-limit": strong_limit}
FIGURES = {"heavy-atoms": figure}
