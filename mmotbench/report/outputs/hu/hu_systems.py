"""Table 2 and Figure 1 of Hu et al., and the evidence on which densities their Table 5 used."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from mmotbench.analysis.frames import Runs, published
from mmotbench.densities.analytic import Gaussians
from mmotbench.meshes.cells import build_meshes
from mmotbench.problems import catalogue
from mmotbench.problems.catalogue.systems import SYSTEMS, System
from mmotbench.report.drawing.figures import Picture, canvas
from mmotbench.report.drawing.slices import axis_labels, plane_of
from mmotbench.report.tables import Table, numbers

_BY_NAME = dict(sorted(SYSTEMS.items()))


def _with_table_5(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.assign(system=frame.problem.str[3].astype(int))
    return frame.merge(published("hu-table-5"), on=["system", "level"], suffixes=("", "_published"))


def _formula(system: System) -> str:
    if not isinstance(system.density, Gaussians):
        return system.summary
    terms = []
    for height, sharpness, centre in system.density.terms:
        term = f"g({sharpness:.4g}; {', '.join(f'{x:.4g}' for x in centre)})"
        terms.append(term if height == 1 else f"{height:g} {term}")
    return " + ".join(terms)


def table_2(runs: Runs) -> Table:
    data = pd.DataFrame(
        {
            "problem": name,
            "density": _formula(system),
            "domain": " × ".join(f"[{start:g}, {end:g}]" for start, end in system.density.box),
            "electrons": system.electrons,
            "truncation": system.truncation,
        }
        for name, system in _BY_NAME.items()
    )
    return Table(
        "Table 2 of Hu et al., as built here. g(α; c) is exp(−α |r − c|²). The problems named "
        "-wide and -table are not in the paper: they are our readings of what its Table 5 was run "
        "on.",
        data,
        {name: data[name] for name in data},
    )


def _draw_density(axes: Axes, name: str) -> None:
    density, problem = SYSTEMS[name].density, catalogue.coulomb_problem(name)
    if problem.dimension == 1:
        x = np.linspace(*density.box[0], 400)
        axes.fill_between(x, density(x[:, None]), facecolor="#b8cbe0", edgecolor="#004488")
        axes.set(xlabel="x", ylim=(0, None))
        return
    origin, directions = plane_of(problem)
    reach = 1.1 * np.abs((problem.points - origin) @ directions.T).max()
    across = np.meshgrid(*[np.linspace(-reach, reach, 150)] * 2)
    points = origin + np.stack(across, axis=-1).reshape(-1, 2) @ directions
    low, high = np.transpose(density.box)
    values = np.where(((low <= points) & (points <= high)).all(axis=1), density(points), np.nan)
    drawn = axes.contourf(*across, values.reshape(across[0].shape), 10, cmap="Blues")
    axes.figure.colorbar(drawn, ax=axes, shrink=0.75)
    axes.set(aspect="equal", **axis_labels(directions))
    axes.grid(False)


def figure_1(runs: Runs) -> Picture:
    figure, axes = canvas(2, 4, width=2.5, height=1.9)
    for number, place in enumerate(axes.flat, start=1):
        _draw_density(place, name := f"hu-{number}")
        place.set_title(f"System {number}, {SYSTEMS[name].electrons} electrons")
    return Picture(
        "Figure 1 of Hu et al.: the densities as printed, unnormalised. Systems 7 and 8 are in 3D, "
        "and are cut along a plane through the centres of their Gaussians.",
        figure,
    )


def truncation(runs: Runs) -> Table:
    levels = published("hu-table-5").groupby("system")["level"].max()
    data = _with_table_5(
        pd.DataFrame(
            {"problem": name, "truncation": threshold, "level": level, "n_sites": len(mesh.masses)}
            for name, system in _BY_NAME.items()
            if system.dimension > 1
            for threshold in (0.001, 0.005)
            for level, mesh in enumerate(
                build_meshes(
                    system.density, "equisize", system.size, levels[int(name[3])], threshold
                )
            )
        )
    ).drop(columns="objective")
    joined = data.groupby(["problem", "truncation"], as_index=False)[
        ["n_sites", "n_sites_published"]
    ].agg(lambda counts: ", ".join(map(str, counts)))
    return Table(
        "Sites at each level, with the truncation that the paper prints (0.1%) and with 0.5%. "
        "Table 5's counts for systems 5 to 7 come from sharpness 4 in place of the printed 3 (and, "
        "for system 5, system 6's centres) at 0.1%. Its counts for system 8 come from 0.5%.",
        data,
        {
            "problem": joined.problem,
            "truncation": numbers(joined.truncation, ".1%"),
            "sites\nmeasured": joined.n_sites,
            "sites\npublished": joined.n_sites_published,
            "equal": (joined.n_sites == joined.n_sites_published).map({True: "yes", False: ""}),
        },
    )


def _energy_bound(name: str) -> float:
    problem = catalogue.coulomb_problem(name)
    offsets = problem.points - problem.masses @ problem.points
    variance = problem.masses @ (offsets**2).sum(axis=1)
    return math.comb(problem.electrons, 2) ** 1.5 / (problem.electrons * math.sqrt(variance))


def energy_bounds(runs: Runs) -> Table:
    names = [name for name in _BY_NAME if name.startswith("hu-5")]
    data = pd.DataFrame({"problem": names, "level": 0, "bound": map(_energy_bound, names)})
    data = _with_table_5(data).rename(columns={"objective": "objective_published"})
    return Table(
        "A proven lower bound on the energy of every plan of system 5 at level 0. The P pairs' "
        "squared distances sum to at most N² times the density's variance V on average, so by "
        "Jensen's inequality the energy is at least P^1.5 / (N √V). The printed density cannot "
        "have the published energy.",
        data[["problem", "bound", "objective_published"]],
        {
            "problem": data.problem,
            "lower bound": numbers(data.bound, ".4f"),
            "published energy": numbers(data.objective_published, ".4f"),
        },
    )


TABLES = {"hu-table-2": table_2, "hu-truncation": truncation, "hu-energy-bounds": energy_bounds}
FIGURES = {"hu-figure-1": figure_1}
