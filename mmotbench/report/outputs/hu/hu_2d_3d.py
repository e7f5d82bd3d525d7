"""Table 5 and Figures 9 and 10 of Hu et al."""

import itertools

import numpy as np
import pandas as pd
from plotly import graph_objects, subplots

from mmotbench.analysis.fields import Fields
from mmotbench.analysis.frames import Runs, published
from mmotbench.analysis.statistics import summarise
from mmotbench.arrays import Flags, Floats
from mmotbench.densities.analytic import Gaussians
from mmotbench.problems.catalogue.systems import SYSTEMS
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.report.drawing.figures import Picture, View, blank_figure
from mmotbench.report.drawing.plots import (
    FIRST_ELECTRON,
    around,
    draw_maps,
    panel,
    partner_colours,
)
from mmotbench.report.outputs.hu.hu_potentials import figure_9, potentials_table
from mmotbench.report.style import BRACKETED, SPREAD
from mmotbench.report.tables import Table, beside_published, numbers, with_spread
from mmotbench.scoring.stored_brackets import stored_brackets

# The region ω of each system in Figure 10: a well, and a shell around it counted in electrons.
_REGIONS = {
    "hu-5-wide": (0, 0, 0.4),
    "hu-6": (0, 1.3, 1.6),
    "hu-7": (0, 0, 0.3),
    "hu-8": (1, 0, 0.3),
}


def table_5(runs: Runs) -> Table:
    levels = runs.levels()
    levels["valid"] = levels.status != "invalid"
    levels["change"] = levels.groupby("key").objective.pct_change().abs()
    figures = [
        "change",
        "err_sce",
        "objective",
        "err_obj",
        "reference_gap",
        "marginal_error",
        "iterations",
        "T",
        "valid",
    ]
    data = summarise(levels, ["problem", "max_sweeps", "level", "n_sites"], figures)
    data = data.sort_values(["problem", "max_sweeps", "level"], ignore_index=True)
    data = data.assign(system=data.problem.str[3].astype(int)).merge(
        published("hu-table-5"), on=["system", "level"], suffixes=("", "_published")
    )
    by_run = data.groupby(["problem", "max_sweeps"])
    data = data.drop(columns="valid_sd").assign(
        valid=(data.valid * data.trials).round(),
        deviation=data.objective / data.objective_published - 1,
        objective_change=by_run.objective.pct_change(),
        last_level=by_run["level"].transform("max"),
    )
    return Table(
        "Table 5 of Hu et al., with each objective's marginal error beside it. hu-5 and hu-6 are "
        "as printed, and are not what the paper solved: the problems named -table are. The paper "
        "allows each level 10,000 iterations; below the paper scale most are stopped sooner. T is "
        f"in CPU seconds, and includes the coarser levels. {BRACKETED} {SPREAD}",
        data,
        {
            "problem": data.problem,
            "level": data.level,
            "sites\nmeasured": data.n_sites,
            "sites\npublished": data.n_sites_published,
            **beside_published(data, "objective", ".4f"),
            "deviation": numbers(data.deviation, "+.2%"),
            "err_obj": numbers(data.err_obj, ".4f"),
            "bracket's\nwidth": numbers(data.reference_gap, ".0e"),
            "err_sce": numbers(data.err_sce, ".2g"),
            "iterations": numbers(data.iterations, ".0f"),
            "sweeps": data.max_sweeps,
            "marginal\nerror": numbers(data.marginal_error, ".1e"),
            "T": with_spread(data, "T", ".1f"),
            "runs": data.outcomes,
        },
        keys=("problem", "level"),
    )


def distance_table(runs: Runs) -> Table:
    keys = ["problem", "level", "n_sites"]
    optima = pd.DataFrame(stored_brackets()).rename(
        columns={"levels": "level", "upper_bound": "best"}
    )
    data = optima[optima.problem.isin(SYSTEMS)][[*keys, "best", "gap"]].sort_values(keys)
    data = data.assign(system=data.problem.str[3].astype(int)).merge(
        published("hu-table-5").rename(columns={"objective": "objective_published"}),
        on=["system", "level", "n_sites"],
        how="left",
    )
    # At level 0, system 7 has as many sites as printed as in the form that the paper solved.
    data.loc[(data.problem + "-table").isin(SYSTEMS), "objective_published"] = np.nan
    data = data.merge(summarise(runs.levels(), keys, ["objective", "upper_bound"]), how="left")
    for name in ("objective_published", "objective", "upper_bound"):
        data[f"{name}_excess"] = data[name] / data.best - 1
    data = data.dropna(subset=["objective", "objective_published"], how="all")
    return Table(
        "How far the Monge-like solutions of Table 5 are above the optimum of the full linear "
        "program, which is stored: at most the bracket's width below the figure given. A published "
        "energy stands beside the problem that the paper solved. The measured plans miss "
        "their marginals, so they are also shown rounded to feasible ones.",
        data,
        {
            "problem": data.problem,
            "level": data.level,
            "sites": data.n_sites,
            "optimum\nstored": numbers(data.best, ".5f"),
            "bracket's\nwidth": numbers(data.gap, ".0e"),
            "above it\npublished": numbers(data.objective_published_excess, ".2%"),
            "above it\nmeasured": numbers(data.objective_excess, ".2%"),
            "above it, rounded\nmeasured": numbers(data.upper_bound_excess, ".2%"),
        },
    )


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


def _pictured(runs: Runs) -> list[Fields]:
    return [fields for fields in runs.fields() if fields.problem.name in _REGIONS]


def _region(problem: CoulombProblem) -> Flags:
    well, inner, outer = _REGIONS[problem.name]
    return around(problem, _wells(problem)[0][well], inner, outer)


_MAPS = "With the first electron in the red region ω, the maps put the others on the other colours."


def figure_10(runs: Runs) -> Picture:
    systems = _pictured(runs)
    rows = (len(systems) + 1) // 2
    figure = blank_figure(10, 4.4 * rows)
    for index, fields in enumerate(systems):
        problem = fields.problem
        title = f"{problem.name}, {problem.n_sites} sites"
        place = panel(figure, (rows, 2, index + 1), problem.dimension, title)
        draw_maps(place, problem, fields.maps, _region(problem))
    return Picture(f"Figure 10 of Hu et al., from the first trial. {_MAPS}", figure)


def view_10(runs: Runs) -> View:
    systems = [fields for fields in _pictured(runs) if fields.problem.dimension == 3]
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


TABLES = {
    "hu-table-5": table_5,
    "hu-table-5-distance": distance_table,
    "hu-maps": maps_table,
    "hu-potentials": potentials_table,
}
FIGURES = {"hu-figure-9": lambda runs: figure_9(_pictured(runs)), "hu-figure-10": figure_10}
VIEWS = {"hu-figure-10-3d": view_10}
