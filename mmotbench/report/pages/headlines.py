"""The overview's sentences on what we measured, each computed from one table."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from mmotbench.report.tables import with_error


def _accuracy(rows: pd.DataFrame) -> str | None:
    rows = rows.query("n_sites == n_sites_published and divide != 'once'")
    if rows.empty:
        return None
    ratios = rows.err_obj / rows.err_obj_published
    return (
        f"In {len(rows)} cases of Table 4 of Hu et al., our errors in the energy are "
        f"{ratios.min():.1f} to {ratios.max():.1f} times the published ones."
    )


def _densities(rows: pd.DataFrame) -> str | None:
    equal = (rows.n_sites == rows.n_sites_published).groupby([rows.problem, rows.truncation]).all()
    fitting = set(equal[equal].index)
    printed, truncated, sharper = (
        sum((f"hu-{number}{form}", truncation) in fitting for number in range(5, 9))
        for form, truncation in (("", 0.001), ("", 0.005), ("-table", 0.001))
    )
    return (
        f"As printed, {printed} of their 4 densities in 2D and 3D give the meshes of Table 5. With "
        f"another truncation {truncated} does, and with sharper Gaussians {sharper} do."
    )


def _distance(rows: pd.DataFrame) -> str | None:
    above = rows.objective_published_excess
    return (
        f"The published energies in 2D and 3D lie {above.min():+.2%} to {above.max():+.2%} from "
        "the optimum of their meshes, which we bracket with a proof."
    )


def _gencol(rows: pd.DataFrame) -> str | None:
    rows = rows.dropna(subset="samples_published")
    if rows.empty:
        return None
    return (
        f"At its paper's sizes, GenCol as printed reaches the optimum in {rows.unaided.sum()} of "
        f"{rows.trials.sum()} runs. If it may go on after a stall, it does in {rows.optimal.sum()}."
    )


def _simplex(rows: pd.DataFrame) -> str | None:
    times = rows.pivot(index="problem", columns="method", values="T")
    times = times.reindex(columns=["arbcd", "pot-emd"]).dropna()
    if times.empty:
        return None
    return (
        "The exact network simplex, which Xie et al. leave out, finishes before ARBCD on "
        f"{(times['pot-emd'] < times.arbcd).sum()} of their {len(times)} datasets."
    )


def _atoms(rows: pd.DataFrame) -> str | None:
    heaviest = rows.loc[rows.electrons.idxmax()]
    return (
        f"Our own solver proves the energy of an atom of {heaviest.electrons} electrons on "
        f"{heaviest.n_sites} sites to {heaviest.gap:.1%}, in {heaviest['T']:.0f} CPU seconds."
    )


def _water(rows: pd.DataFrame) -> str | None:
    water = rows[rows.problem == "molecule-h2o"]
    if water.empty:
        return None
    value = with_error(water.w_infinity, water.error).item().replace("-", "−")
    return f"W∞ of water is estimated at {value} hartree."


# By table: the figure that a row must have, and the sentence.
_HEADLINES: dict[str, tuple[str, Callable[[pd.DataFrame], str | None]]] = {
    "hu-table-4": ("err_obj", _accuracy),
    "hu-truncation": ("n_sites_published", _densities),
    "hu-table-5-distance": ("objective_published_excess", _distance),
    "gencol-table-1": ("unaided", _gencol),
    "xie-gaps": ("T", _simplex),
    "heavy-atoms": ("gap", _atoms),
    "molecules": ("w_infinity", _water),
}


def headlines(tables: Path) -> dict[str, str]:
    """By table. One whose runs are missing or have failed gives none."""
    found = {}
    for name, (figure, sentence) in _HEADLINES.items():
        if not (path := tables / f"{name}.csv").exists():
            continue
        rows = pd.read_csv(path)
        if figure in rows and rows[figure].notna().any():
            found[name] = sentence(rows.dropna(subset=figure))
    return {name: text for name, text in found.items() if text}
