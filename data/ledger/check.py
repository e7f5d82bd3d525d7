"""Check plans and pair witnesses with NumPy alone: python check.py [FOLDER or FILE.npz ...].

By default it takes each of the ledger's folders. A bound stated there must be what is proven.
"""

import itertools
import json
import sys
from pathlib import Path

import numpy as np


def cost(data: dict, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The repulsion of those sites. It is infinite where two electrons may not share one."""
    r = np.sqrt(sum((axis[first] - axis[second]) ** 2 for axis in data["points"].T))
    if "cost_riesz" in data:
        return r ** -data["cost_riesz"]
    if "cost_yukawa" in data:
        return np.exp(-data["cost_yukawa"] * r) / r
    if "cost_log" in data:
        return np.log(data["cost_log"] / r)
    require(not any(name.startswith("cost_") for name in data), "this cost is not written here")
    return 1 / np.hypot(r, data["softening"])


def upper_bound(data: dict) -> float:
    """The plan's energy, once the little mass that it lacks has been filled in."""
    n, sites, weights = int(data["electrons"]), data["configurations"], data["weights"]
    wanted = n * data["masses"]
    require(sites.shape == (len(weights), n) and (weights >= 0).all(), "this is no plan")
    require(sites.min() >= 0 and sites.max() < len(wanted), "there is no such site")
    held = np.bincount(sites.ravel(), np.repeat(weights, n), len(wanted))
    require((held <= wanted * (1 + 1e-12) + 1e-15).all(), "a site is overfull")
    # Lay the missing mass along a line in any order, and let n electrons walk it 1 / n apart.
    order = np.argsort(np.arange(len(wanted)) * (5**0.5 - 1) / 2 % 1)
    ends = np.cumsum(np.maximum(wanted - held, 0)[order])
    if (stride := ends[-1] / n) > 1e-14:
        stops = np.unique([0, *(ends % stride), stride])
        wide = np.diff(stops) > 1e-13 * stride  # the others are rounding
        places = (stops[:-1] + stops[1:])[wide, None] / 2 + stride * np.arange(n)
        sites = np.vstack([sites, order[ends.searchsorted(places)]])
        weights = np.append(weights, np.diff(stops)[wide])
    return sum(weights @ cost(data, *pair) for pair in itertools.combinations(sites.T, 2))


def lower_bound(data: dict) -> float:
    """If b[i] @ b[j] + a[i] + a[j] <= cost(i, j) for all pairs, then any configuration has

    energy >= |sum b|^2 / 2 - sum |b|^2 / 2 + (n - 1) sum a >= sum ((n - 1) a - |b|^2 / 2).
    """
    n, b, a = int(data["electrons"]), data["pair_vectors"], data["pair_offsets"]
    squares, every = (b**2).sum(axis=1), np.arange(len(a))
    for rows in np.array_split(every, len(a) // 64 + 1):
        excess = b[rows] @ b.T + a[rows, None] + a - cost(data, rows[:, None], every)
        require((excess <= 1e-13 * (squares + abs(a)).mean()).all(), "a pair is violated")
    return n * data["masses"] @ ((n - 1) * a - squares / 2)


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise ValueError(complaint)


def check(path: Path) -> str:
    data, found = {}, []
    for file in sorted(path.glob("*.npz")) if path.is_dir() else [path]:
        with np.load(file, allow_pickle=False) as arrays:
            data |= {
                key: x.astype(float) if x.dtype.kind == "f" else x for key, x in arrays.items()
            }
    proofs = [("plan", upper_bound)] + [("certificate", lower_bound)] * ("pair_vectors" in data)
    for part, proof in proofs:
        require(np.isfinite(bound := proof(data)), f"the {part} gives no finite bound")
        if (claim := path / f"{part}.json").exists():
            stated = json.loads(claim.read_bytes())["bound"]
            require(abs(bound / stated - 1) < 1e-10, f"the {part} gives {bound}, not {stated}")
        found.append(f"the {part} proves {bound:.10g}")
    return ", ".join(found) + ("" if len(found) > 1 else "; there is no pair witness")


if __name__ == "__main__":
    np.seterr(divide="ignore", invalid="ignore")
    folders, status = sorted(file.parent for file in Path(__file__).parent.glob("*/plan.npz")), 0
    for given in [*map(Path, sys.argv[1:])] or folders:
        try:
            print(f"{given.name}: {check(given)}", flush=True)
        except Exception as error:  # whatever goes wrong, nothing is proven
            print(f"{given.name}: REJECTED: {error}", flush=True)
            status = 1
    sys.exit(status)
