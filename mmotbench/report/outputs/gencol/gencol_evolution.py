"""Figures 2 and 4 of Friesecke et al."""

from typing import Any

import numpy as np

from mmotbench.analysis.frames import Runs
from mmotbench.physics.maps import pair_density
from mmotbench.problems.storage import SolvedProblem
from mmotbench.report.drawing.figures import Picture, canvas
from mmotbench.report.looks import colour
from mmotbench.report.style import STALLS

_PAIRS = f"The plan is shown by its pair density, with larger dots for larger values. {STALLS}"


def _stops(runs: Runs, problem: str) -> list[tuple[str, SolvedProblem]]:
    kept = runs.kept()
    rows = runs.frame().query(f"problem == '{problem}'").sort_values("iterations")
    return [
        (f"iteration {row.iterations:.0f}\nerr_obj {row.err_obj:.1e}", kept[row.key])
        for row in rows.itertuples()
        if row.key in kept
    ]


def _draw_pairs(place: Any, title: str, kept: SolvedProblem) -> None:
    pairs, sites = pair_density(kept.problem, kept.solution), kept.problem.points[:, 0]
    first, second = np.nonzero(pairs)
    sizes = 250 / len(sites) * pairs[first, second] / pairs.max()
    place.scatter(sites[first], sites[second], s=sizes, color="black", linewidth=0, rasterized=True)
    place.set(title=title, xlabel="site", ylabel="site", aspect="equal")
    place.grid(False)


def figure_2(runs: Runs) -> Picture:
    stops = _stops(runs, "gencol-ten")
    figure, axes = canvas(2, len(stops), width=3, height=2.8)
    for (title, kept), (above, below) in zip(stops, axes.T, strict=True):
        _draw_pairs(above, title, kept)
        below.plot(kept.problem.points[:, 0], kept.solution.potential, color=colour("gencol"))
        below.set(xlabel="site", ylabel="potential")
    return Picture(
        f"Figure 2 of Friesecke et al.: one run on gencol-ten, and its dual below. {_PAIRS}", figure
    )


def figure_4(runs: Runs) -> Picture:
    stops = _stops(runs, "gencol-uniform")
    figure, axes = canvas(1, len(stops), width=3.5, height=3.4)
    for (title, kept), place in zip(stops, axes[0], strict=True):
        _draw_pairs(place, title, kept)
    electrons = stops[0][1].problem.electrons
    return Picture(
        f"Figure 4 of Friesecke et al.: one run with {electrons} electrons (published: 25) and "
        f"equal masses. {_PAIRS}",
        figure,
    )


FIGURES = {"gencol-figure-2": figure_2, "gencol-figure-4": figure_4}
