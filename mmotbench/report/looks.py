"""How each method is drawn: its name in its paper, a colour and a marker."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Look:
    label: str
    colour: str
    marker: str

    def style(self, **more: Any) -> dict[str, Any]:
        """For a line or for points."""
        return {"color": self.colour, "marker": self.marker, "markersize": 4.5, **more}


# The colours are from Paul Tol's schemes for colour-blind readers. No two markers are alike among
# methods that can meet, so the figures also work in greyscale.
_LOOKS = {
    "klalm": Look("KLALM", "#004488", "o"),
    "s-klalm": Look("S-KLALM", "#ee7733", "s"),
    "s-klalm, once": Look("S-KLALM, dividing once", "#999933", "P"),
    "s-klalm-cmg": Look("S-KLALM-CMG", "#117733", "D"),
    "eralm": Look("ERALM", "#882255", "^"),
    "s-eralm": Look("S-ERALM", "#33bbee", "v"),
    "s-eralm-cmg": Look("S-ERALM-CMG", "#6699cc", "<"),
    "palm": Look("PALM", "#44aa99", "p"),
    "palm-cmg": Look("PALM-CMG", "#ee99aa", ">"),
    "bcg": Look("BCG", "#ddaa33", "d"),
    "pot-sinkhorn": Look("Sinkhorn (POT)", "#aa4499", "h"),
    "pot-emd": Look("network simplex (POT)", "#555555", "H"),
    "gencol": Look("GenCol", "#997700", "P"),
    "gencol-levels": Look("GenCol by levels (our variant)", "#663333", "+"),
    "swap": Look("swap", "#0077bb", "x"),
    "sort": Look("sort", "#888888", "3"),
    "arbcd": Look("ARBCD", "#004488", "o"),
    "rbcd-sdb": Look("RBCD-SDB", "#33bbee", "s"),
    "rbcd": Look("RBCD", "#117733", "D"),
    "exact": Look("closed form", "#000000", "8"),
    "multiscale": Look("multiscale", "#cc3311", "X"),
    "mm-sinkhorn": Look("multi-marginal Sinkhorn", "#332288", "1"),
}
_USERS = (("#000000", "*"), ("#e41a1c", "P"), ("#0000cd", "d"), ("#8b008b", "h"))
_VARIANTS = (
    ("#ee7733", "^"),
    ("#882255", "v"),
    ("#000000", "X"),
    ("#ddaa33", "P"),
    ("#009988", "p"),
)


def look(solver: str) -> Look:
    return _LOOKS.get(solver, Look(solver, "#777777", "2"))


def looks_of(solvers: Iterable[str]) -> dict[str, Look]:
    """Users' methods stand out, each in its own way, with its name as plain text."""
    strong = itertools.cycle(_USERS)
    return {
        solver: _LOOKS.get(solver) or Look(_as_plain_label(solver), *next(strong))
        for solver in solvers
    }


def _as_plain_label(name: str) -> str:
    """To matplotlib, $ begins a formula, and a leading _ hides a label."""
    return re.sub(r"^_", " _", name.replace("$", r"\$"))


def colour(solver: str) -> str:
    return look(solver).colour


def variant_looks(labels: Iterable[str]) -> dict[str, Look]:
    """For the settings of one method."""
    return {
        label: Look(label, *_VARIANTS[place % len(_VARIANTS)]) for place, label in enumerate(labels)
    }
