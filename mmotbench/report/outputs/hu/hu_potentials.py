"""Figure 9 of Hu et al.: the multigrid's potentials in 2D and 3D, beside the optimum's."""

import numpy as np
import pandas as pd

from mmotbench.analysis.fields import Fields
from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import outcomes
from mmotbench.arrays import Floats
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.report.drawing.figures import Picture, canvas
from mmotbench.report.drawing.slices import draw_slice
from mmotbench.report.style import problem_title
from mmotbench.report.tables import Table, numbers
from mmotbench.scoring.potentials import weighted_error
from mmotbench.scoring.stored_brackets import stored_potential

_WHY = (
    "Above level 0 the sampled support is so narrow that it leaves the duals nearly free. The "
    "potential from the forces is ours, not the paper's: it integrates the repulsion along the "
    "same plan (potential=forces). The optimum's is multiscale's, stored."
)


def _errors(fields: Fields) -> dict[str, object]:
    problem, best = fields.problem, stored_potential(fields.problem)

    def error(potential: Floats | None) -> float:
        if potential is None or best is None:
            return np.nan
        return weighted_error(potential, best, problem.masses)

    return {
        "problem": problem.name,
        "level": len(fields.potentials) - 1,
        "n_sites": problem.n_sites,
        "optimum_range": np.nan if best is None else np.ptp(best),
        "duals_range": np.ptp(fields.potentials[-1]),
        "duals_error": error(fields.potentials[-1]),
        "forces_error": error(fields.from_forces),
    }


def potentials_table(runs: Runs) -> Table:
    ended = runs.frame().query("trial == 0").groupby("problem").status.agg(outcomes=outcomes)
    data = pd.DataFrame(map(_errors, runs.fields())).join(ended, on="problem")
    data = data.sort_values("problem", ignore_index=True)
    return Table(
        "The potentials of S-KLALM-CMG's first trial on its finest mesh. An error is the mean "
        "deviation over the mass, apart from a constant, as a share of the optimum's range. "
        f"{_WHY}",
        data,
        {
            "problem": data.problem,
            "sites\nmeasured": data.n_sites,
            "range of\nthe optimum's": numbers(data.optimum_range, ".3g"),
            "range of\nthe duals": numbers(data.duals_range, ".3g"),
            "error of the duals\nmeasured": numbers(data.duals_error, ".1%"),
            "error from the forces\nmeasured": numbers(data.forces_error, ".1%"),
            "run": data.outcomes,
        },
        keys=("problem",),
    )


def _panels(fields: Fields, levels: int) -> list[tuple[str, CoulombProblem, Floats] | None]:
    """A row of the figure: a place for each of so many `levels`, and two more."""
    finest = fields.problem
    row: list[tuple[str, CoulombProblem, Floats] | None] = [None] * (levels + 2)
    for level, (mesh, duals) in enumerate(zip(finest.hierarchy(), fields.potentials, strict=True)):
        row[level] = f"duals,\nlevel {level}", mesh, duals
    if fields.from_forces is not None:
        row[-2] = "from the forces\n(ours)", finest, fields.from_forces
    if (best := stored_potential(finest)) is not None:
        row[-1] = "of the\noptimum", finest, best
    return row


def figure_9(systems: list[Fields]) -> Picture:
    levels = max(len(fields.potentials) for fields in systems)
    figure, axes = canvas(len(systems), levels + 2, width=2.3, height=1.9)
    for fields, places in zip(systems, axes, strict=True):
        panels = _panels(fields, levels)
        _, mesh, standard = [panel for panel in panels if panel][-1]
        mean, limits = mesh.masses @ standard, (standard.min(), standard.max())
        for place, panel in zip(places, panels, strict=True):
            place.set_visible(panel is not None)
            if panel:
                title, mesh, potential = panel
                image = draw_slice(place, mesh, potential + mean - mesh.masses @ potential, limits)
                place.set(title=title if fields is systems[0] else "", xticks=[], yticks=[])
        places[0].set_ylabel(problem_title(fields.problem.name))
        figure.colorbar(
            image, ax=places, extend="both", shrink=0.9, aspect=10, pad=0.01, label="hartree"
        )
    return Picture(
        "Figure 9 of Hu et al.: the SCE potential by level, in the first trial. A row has one "
        "colour scale, and its potentials are shifted to one mean. In 3D each is cut along the "
        f"plane in which the density spreads most. {_WHY}",
        figure,
    )
