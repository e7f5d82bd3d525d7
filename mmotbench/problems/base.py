"""What every kind of problem can do. A kind overrides what differs for it."""

from abc import ABC, abstractmethod
from typing import Any, Self

from mmotbench.problems.solution import Solution

WARM_UP_NAME, WARM_UP_SITES = "warm-up", 12


class BaseProblem(ABC):
    name: str

    def without_empty_sites(self) -> Self:
        """The problem that a solver is given."""
        return self

    def on_all_sites(self, solution: Solution) -> Solution:
        """A solution of `without_empty_sites`, as one of this problem."""
        return solution

    def on_sites_with_mass(self, solution: Solution) -> Solution:
        """The other way. The plan loses what it has on empty sites."""
        return solution

    def arrays(self, with_coarser_meshes: bool) -> dict[str, Any]:
        """What a file holds of it, by the names of docs/formats.md."""
        return {}

    def cost_name(self) -> str | None:
        """What a record says of its pair cost, if that is not plainly Coulomb's."""
        return None

    def density_facts(self) -> dict[str, object] | None:
        """What a record says of the density that it was made from."""
        return None

    @abstractmethod
    def miniature(self) -> "BaseProblem":
        """A small problem that takes a method through the same code, to warm it up."""
