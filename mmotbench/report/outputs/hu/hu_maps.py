"""Figure 10 of Hu et al.: the transport maps in 2D and 3D, as pictures and in numbers."""

import itertools

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Patch
from plotly import graph_objects, subplots
from scipy.ndimage import gaussian_filter

from mmotbench.analysis.fields import Fields
from mmotbench.analysis.frames import Runs
from mmotbench.arrays import Flags, Floats
from mmotbench.densities.analytic import Gaussians
from mmotbench.problems.catalogue.systems import SYSTEMS
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.report.drawing.figures import Picture, View, canvas
from mmotbench.report.drawing.plots import (
    FIRST_ELECTRON,
    around,
    partner_colours,
)
from mmotbench.report.drawing.slices import cell_widths, plane_of
from mmotbench.report.style import problem_title
from mmotbench.report.tables import Table, numbers

# The region ω of each system in Figure 10: a well, and a shell around it counted in electrons.
_REGIONS = {
    "hu-5-wide": (0, 0, 0.4),
    "hu-6": (0, 1.3, 1.6),
    "hu-7": (0, 0, 0.3),
    "hu-8": (1, 0, 0.3),
}
_OTHERS = LinearSegmentedColormap.from_list("others", ["#c6dbef", "#08306b"])


def _wells(problem: CoulombProblem) -> tuple[Floats, Floats]:
    """The Gaussians' centres, and the electrons that each holds."""
    density = SYSTEMS[problem.name].density
    assert isinstance(density, Gaussians)
    heights, _, centres = zip(*density.terms, strict=True)
    return np.array(centres, dtype=float), problem.electrons * np.array(heights) / sum(heights)


def _map_figures(fields: Fields) -> dict[str, object]:
    problem = fields.problem
    maps, (centres, occupancy) = fields.maps, _wells(problem)
    electrons = np.concatenate([problem.points[maps.sites, None], maps.images], axis=1)
    wells = np.linalg.norm(electrons[:, :, None] - centres, axis=3).argmin(axis=2)
    counts = (wells[:, :, None] == np.arange(len(centres))).sum(axis=1)

    fullest, angles, weights = occupancy.argmax(), [], []
    spokes = electrons - centres[fullest]
    spokes /= np.maximum(np.linalg.norm(spokes, axis=2, keepdims=True), 1e-300)
    for i, j in itertools.combinations(range(problem.electrons), 2):
        both = (wells[:, i] == fullest) & (wells[:, j] == fullest)
        angles += list(np.arccos((spokes[both, i] * spokes[both, j]).sum(axis=1).clip(-1, 1)))
        weights += list(maps.weights[both])
    shared = occupancy.max() > 1.5 and weights

    changes = [np.nan, np.nan]
    for mesh, (coarse, fine) in zip(
        problem.hierarchy()[1:], itertools.pairwise(fields.potentials), strict=True
    ):
        assert mesh.coarsening is not None
        difference = fine - coarse[mesh.coarsening.parents]
        changes.append(float(mesh.masses @ np.abs(difference - mesh.masses @ difference)))
    return {
        "problem": problem.name,
        "level": len(fields.potentials) - 1,
        "share_in_wells": maps.weights @ (counts == occupancy.round()).all(axis=1),
        "mean_angle": np.degrees(np.average(angles, weights=weights)) if shared else np.nan,
        "potential_change": changes[-1],
        "earlier_potential_change": changes[-2],
    }


def maps_table(runs: Runs) -> Table:
    data = pd.DataFrame(map(_map_figures, runs.fields())).sort_values("problem")
    return Table(
        "What Figures 9 and 10 show, in numbers, from the first trial. The share is the "
        "probability that the maps put as many electrons nearest each Gaussian's centre as its "
        "mass holds. The angle is between two electrons in the fullest well, seen from its centre. "
        "The potential's change from the level before is its mean over the mass, apart from a "
        "constant.",
        data,
        {
            "problem": data.problem,
            "level": data.level,
            "share in\nthe wells": numbers(data.share_in_wells, ".3f"),
            "mean angle\n(degrees)": numbers(data.mean_angle, ".0f"),
            "potential's change\nat this level": numbers(data.potential_change, ".4f"),
            "potential's change\none level before": numbers(data.earlier_potential_change, ".4f"),
        },
    )


def pictured(runs: Runs) -> list[Fields]:
    return runs.fields(_REGIONS)


def _region(problem: CoulombProblem) -> Flags:
    well, inner, outer = _REGIONS[problem.name]
    return around(problem, _wells(problem)[0][well], inner, outer)


_MAPS = "With the first electron in the red region ω, the maps put the others on the other colours."


def _draw_maps(axes: Axes, fields: Fields) -> None:
    problem, maps = fields.problem, fields.maps
    origin, directions = plane_of(problem)
    flat = (problem.points - origin) @ directions.T
    step = np.ptp(flat, axis=0).max() / 160
    edges = [np.arange(along.min() - 8 * step, along.max() + 8 * step, step) for along in flat.T]
    middles = [along[:-1] + step / 2 for along in edges]
    cell = cell_widths(problem)[0]

    def seen(points: Floats, weights: Floats) -> Floats:
        """Their density, summed across the plane and smoothed over a cell or two."""
        counts = np.histogramdd((points - origin) @ directions.T, edges, weights=weights)[0]
        smooth: Floats = gaussian_filter(counts.T, max(0.8 * cell / step, 1.8))
        return smooth / smooth.max()

    chosen = _region(problem)[maps.sites]
    weights, images = maps.weights[chosen], maps.images[chosen]
    others = seen(np.concatenate(images), np.repeat(weights, problem.electrons - 1))
    axes.contourf(*middles, others, np.linspace(0.03, 1, 9), cmap=_OTHERS)
    whole = seen(problem.points, problem.masses)
    axes.contour(*middles, whole, [0.02, 0.15], colors="grey", linewidths=0.6)
    first = seen(problem.points[maps.sites[chosen]], weights)
    hatched = axes.contourf(*middles, first, [0.3, 1.1], colors="none", hatches=["////"])
    hatched.set(edgecolor=FIRST_ELECTRON, linewidth=1)
    axes.set(aspect="equal", title=f"{problem_title(problem.name)}: {problem.n_sites:,} sites")
    axes.grid(False)


def figure_10(runs: Runs) -> Picture:
    systems = pictured(runs)
    figure, axes = canvas((len(systems) + 1) // 2, 2, width=4, height=3.3)
    for place in axes.flat[len(systems) :]:
        place.set_visible(False)
    for fields, place in zip(systems, axes.flat, strict=False):
        _draw_maps(place, fields)
    marks = [
        Patch(
            facecolor="none", edgecolor=FIRST_ELECTRON, hatch="////", label="first electron, in ω"
        ),
        Patch(color=_OTHERS(0.7), label="density of the others"),
        Patch(facecolor="none", edgecolor="grey", label="outline of the whole density"),
    ]
    figure.legend(handles=marks, loc="outside lower center", ncols=3, frameon=False)
    return Picture(
        "Figure 10 of Hu et al., from the first trial: where the maps put the other electrons "
        "while the first is in the region ω. Systems 7 and 8 are in 3D, and are projected onto the "
        "plane in which they spread most.",
        figure,
    )


def view_10(runs: Runs) -> View:
    systems = [fields for fields in pictured(runs) if fields.problem.dimension == 3]
    scene = subplots.make_subplots(
        cols=len(systems),
        specs=[[{"type": "scene"}] * len(systems)],
        subplot_titles=[
            f"{fields.problem.name}, {fields.problem.n_sites} sites" for fields in systems
        ],
    )
    named: set[str] = set()
    for column, fields in enumerate(systems, start=1):
        problem, region = fields.problem, _region(fields.problem)
        maps = fields.maps
        clouds = [
            ("sites", problem.points, "#999999"),
            ("ω", problem.points[region], FIRST_ELECTRON),
        ]
        for block, shade in enumerate(partner_colours(problem.electrons - 1)):
            clouds.append((f"T{block + 2}(ω)", maps.images[region[maps.sites], block], shade))
        for name, points, shade in clouds:
            faint = name == "sites"
            cloud = graph_objects.Scatter3d(
                **dict(zip("xyz", points.T.astype(np.float32), strict=True)),
                mode="markers",
                name=name,
                legendgroup=name,
                showlegend=name not in named,
                marker={
                    "size": 1.5 if faint else 3,
                    "color": shade,
                    "opacity": 0.15 if faint else 1,
                },
            )
            scene.add_trace(cloud, row=1, col=column)
            named.add(name)
    scene.update_scenes(aspectmode="data", camera_eye={"x": 1.9, "y": -1.9, "z": 1.3})
    scene.update_layout(template="plotly_white", legend_itemsizing="constant")
    return View(f"The 3D maps of Figure 10. Drag to turn them. {_MAPS}", scene)
