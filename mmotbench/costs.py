"""What two electrons pay for their distance. Give one as `cost=` to any maker of a problem."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from mmotbench.arrays import Floats
from mmotbench.errors import InputError


@dataclass(frozen=True)
class Cost(ABC):
    """A function of the distance, with the properties that algorithms may rely on."""

    convex_in_square: ClassVar[bool] = False
    """Whether it is convex and decreasing in r², as the search for a lower bound needs."""

    @property
    def convex_from(self) -> float:
        """At 0 and from this distance on, it agrees with a function that is convex and decreasing
        in r, as the closed form in 1D needs."""
        return 0.0 if self.convex_in_square else math.inf

    @abstractmethod
    def value(self, distances: Floats) -> Floats: ...

    @abstractmethod
    def slope(self, distances: Floats) -> Floats:
        """The derivative by the distance."""

    def __call__(self, distances: ArrayLike) -> Floats:
        with np.errstate(all="ignore"):
            return self.value(np.asarray(distances, dtype=float))

    def of_squares(self, squares: Floats) -> Floats:
        """At these squared distances, which it may overwrite."""
        return self(np.sqrt(squares, out=squares))

    @cached_property
    def at_contact(self) -> float:
        """Of two electrons on one site."""
        return float(self([0.0])[0])

    @property
    def keeps_apart(self) -> bool:
        """Whether no two electrons may share a site."""
        return self.at_contact == math.inf

    @abstractmethod
    def in_units_of(self, energy: float) -> tuple[float, "Cost"]:
        """A factor on all lengths, and the cost that is then this one divided by `energy`."""


@dataclass(frozen=True)
class Coulomb(Cost):
    """1 / √(softening² + r²). With a softening, electrons may share a site."""

    softening: float = 0.0
    convex_in_square = True

    def __post_init__(self) -> None:
        given = self.softening
        if not (isinstance(given, Real) and 0 <= float(given) < math.inf):
            raise InputError(f"softening must be a length of 0 or more, not {given!r}.")
        if 0 < given < 1e-150:
            raise InputError(f"softening {given:g} is too small to be squared. Use 0.")
        object.__setattr__(self, "softening", float(given))

    @property
    def convex_from(self) -> float:
        """Softened, it is concave near 0. From here on its tangent passes below its value at 0."""
        return math.sqrt((1 + math.sqrt(5)) / 2) * self.softening

    def value(self, distances: Floats) -> Floats:
        return 1 / np.hypot(distances, self.softening)

    def slope(self, distances: Floats) -> Floats:
        return -distances * self.value(distances) ** 3

    def of_squares(self, squares: Floats) -> Floats:
        """In place, as there may be K × K of them."""
        squares += self.softening**2
        with np.errstate(divide="ignore"):
            return np.reciprocal(np.sqrt(squares, out=squares), out=squares)

    def in_units_of(self, energy: float) -> tuple[float, Cost]:
        return energy, Coulomb(self.softening * energy)


COULOMB = Coulomb()
