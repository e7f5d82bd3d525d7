"""The handful of findings on the report's first screen, each computed from one table."""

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
    fitting = {name for name, _ in equal[equal].index}
    printed = sum(f"hu-{number}" in fitting for number in range(5, 9))
    return (
        f"Only {printed} of the 4 printed densities gives the meshes of their Table 5. With "
        f"sharper Gaussians, {len(fitting) - printed} more do."
    )


def _distance(rows: pd.DataFrame) -> str | None:
    above = rows.objective_published_excess
    return (
        f"The published energies in 2D and 3D lie {above.min():+.2%} to {above.max():+.2%} from "
        "the optimum of their meshes, which we bracket with a proof."
    )


def _gencol(rows: pd.DataFrame) -> str | None:
    return (
        f"GenCol as printed reaches the optimum in {rows.unaided.sum()} of {rows.trials.sum()} "
        f"runs. If it may go on after a stall, it does in {rows.optimal.sum()}."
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
_FINDINGS: dict[str, tuple[str, Callable[[pd.DataFrame], str | None]]] = {
    "hu-table-4": ("err_obj", _accuracy),
    "hu-truncation": ("n_sites_published", _densities),
    "hu-table-5-distance": ("objective_published_excess", _distance),
    "gencol-table-1": ("unaided", _gencol),
    "xie-gaps": ("T", _simplex),
    "heavy-atoms": ("gap", _atoms),
    "molecules": ("w_infinity", _water),
}


def findings(tables: Path) -> dict[str, str]:
    """By table. One whose runs are missing or have failed gives none."""
    found = {}
    for name, (figure, sentence) in _FINDINGS.items():
        if not (path := tables / f"{name}.csv").exists():
            continue
        rows = pd.read_csv(path)
        if figure in rows and rows[figure].notna().any():
            found[name] = sentence(rows.dropna(subset=figure))
    return {name: text for name, text in found.items() if text}
