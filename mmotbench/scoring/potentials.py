"""How far a solver's SCE potential is from the reference. docs/formats.md defines each error."""

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.scoring.reference import Reference


def potential_errors(potential: Floats, masses: Floats, best: Reference) -> dict[str, float]:
    """By their names in a record. All arrays are of the sites that have mass."""
    if best.height is None:
        return {"err_sce": weighted_error(potential, best.potential, masses)}
    shifted = potential - potential.min()
    return {
        **_three_norms("err_sce", shifted, best.potential),
        **_three_norms("err_sce_paper", shifted, best.potential + best.height),
    }


def weighted_error(potential: Floats, best: Floats, masses: Floats) -> float:
    """The mean deviation over the mass, apart from a constant, as a share of the best's range."""
    deviation = potential - best
    return float(masses @ np.abs(deviation - masses @ deviation) / np.ptp(best))


def _three_norms(name: str, potential: Floats, best: Floats) -> dict[str, float]:
    """Those of Hu et al.'s paper, their June slides and their August slides."""
    deviation = np.abs(potential - best)
    return {
        name: float(deviation.max() / np.abs(best).max()),
        f"{name}_mean_l1": float(deviation.mean()),
        f"{name}_relative_l1": float(deviation.sum() / np.abs(best).sum()),
    }
