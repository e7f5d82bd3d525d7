"""How each method is drawn: its name in its paper, a colour and a marker."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from mmotbench.analysis.names import method_title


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
_MARKS = {
    "klalm": ("#004488", "o"),
    "s-klalm": ("#ee7733", "s"),
    "s-klalm, once": ("#999933", "P"),
    "s-klalm-cmg": ("#117733", "D"),
    "eralm": ("#882255", "^"),
    "s-eralm": ("#33bbee", "v"),
    "s-eralm-cmg": ("#6699cc", "<"),
    "palm": ("#44aa99", "p"),
    "palm-cmg": ("#ee99aa", ">"),
    "bcg": ("#ddaa33", "d"),
    "pot-sinkhorn": ("#aa4499", "h"),
    "log-sinkhorn": ("#ee7733", "^"),
    "pot-emd": ("#555555", "H"),
    "gencol": ("#997700", "P"),
    "gencol-levels": ("#663333", "+"),
    "swap": ("#0077bb", "x"),
    "sort": ("#888888", "3"),
    "arbcd": ("#004488", "o"),
    "rbcd-sdb": ("#33bbee", "s"),
    "rbcd": ("#117733", "D"),
    "exact": ("#000000", "8"),
    "multiscale": ("#cc3311", "X"),
    "mm-sinkhorn": ("#332288", "1"),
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
    return Look(method_title(solver), *_MARKS.get(solver, ("#777777", "2")))


def looks_of(solvers: Iterable[str]) -> dict[str, Look]:
    """Users' methods stand out, each in its own way, with its name as plain text."""
    strong = itertools.cycle(_USERS)
    return {
        solver: look(solver) if solver in _MARKS else Look(_as_plain_label(solver), *next(strong))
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
