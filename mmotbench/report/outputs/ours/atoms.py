"""How the atoms' energies converge as the mesh is refined."""

import numpy as np
import pandas as pd

from mmotbench.analysis.frames import Runs, published
from mmotbench.problems.catalogue.atoms import ATOMS
from mmotbench.report.drawing.figures import Picture, canvas, log_axis
from mmotbench.report.looks import variant_looks
from mmotbench.report.tables import Table, numbers

_PUBLISHED = (
    "The published energies are the continuum's, from the reference data of jaxsce: exact for two "
    "electrons, and an upper bound for beryllium."
)


def _beside_published(runs: Runs) -> pd.DataFrame:
    data = runs.frame()[["problem", "n_sites", "lower_bound", "upper_bound", "T", "status"]]
    data = data.merge(published("atoms").rename(columns={"energy": "energy_published"}), "left")
    return data.assign(excess=data.upper_bound / data.energy_published - 1)


def table(runs: Runs) -> Table:
    data = _beside_published(runs)
    return Table(
        f"Atoms on cells of equal mass, with the proven bracket of each mesh. {_PUBLISHED}",
        data,
        {
            "problem": data.problem,
            "K": data.n_sites,
            "lower bound\nmeasured": numbers(data.lower_bound, ".6f"),
            "upper bound\nmeasured": numbers(data.upper_bound, ".6f"),
            "energy\npublished": numbers(data.energy_published, ".6f"),
            "above it": numbers(data.excess, ".3%"),
            "T (CPU seconds)": numbers(data["T"], ".1f"),
            "status": data.status,
        },
        keys=("problem", "n_sites"),
    )


def convergence(runs: Runs) -> Picture:
    data = _beside_published(runs)
    figure, ((axes,),) = canvas(1, 1, height=3.8)
    for name, look in variant_looks(data.problem.unique()).items():
        own = data[data.problem == name]
        label = ATOMS[name].summary.partition(",")[0]
        axes.plot(own.n_sites, own.excess.abs(), **look.style(markersize=7, label=label))
        below = own[own.excess < 0]
        axes.plot(below.n_sites, -below.excess, **look.style(markersize=7, ls="", mfc="white"))
    sizes = np.array([data.n_sites.min(), data.n_sites.max()])
    guide = data.excess.iloc[0] / 2 * (sizes / sizes[0]) ** (-2 / 3)
    axes.plot(sizes, guide, "--", color="grey", label="slope −2/3")
    axes.set(xlabel="sites K", ylabel="relative distance from the published energy")
    log_axis(axes.xaxis, data.n_sites.unique())
    log_axis(axes.yaxis)
    axes.legend()
    return Picture(
        f"The mesh's error falls with the square of the cells' width. A hollow point is below the "
        f"published energy. {_PUBLISHED}",
        figure,
    )


TABLES = {"atoms": table}
FIGURES = {"atoms-convergence": convergence}
