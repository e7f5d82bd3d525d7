"""What a run is, in a normal form: two specs that mean the same run have the same key."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from mmotbench.problems import catalogue
from mmotbench.problems.coulomb import CoulombProblem

SCALES = ("smoke", "quick", "paper")


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class ProblemSpec:
    """The arguments of `mmotbench.problem`, with none left to its default."""

    name: str
    size: int
    levels: int
    electrons: int
    mesh: str
    truncation: float

    @classmethod
    def of(cls, name: str, **given: Any) -> Self:
        system = catalogue.system(name)
        defaults: dict[str, Any] = {
            "size": system.size,
            "levels": 0,
            "electrons": system.electrons,
            "mesh": system.mesh,
            "truncation": system.truncation,
        }
        return cls(name, **defaults | {key: v for key, v in given.items() if v is not None})

    @property
    def key(self) -> str:
        return f"{self.name}-k{self.size}-{_digest(dataclasses.asdict(self))[:8]}"

    def build(self) -> CoulombProblem:
        return catalogue.problem(**dataclasses.asdict(self))

    def seed(self, trial: int) -> int:
        """The same for every solver and number of levels, so a trial's runs share their start."""
        return int(_digest([self.name, self.size, self.electrons, self.mesh, trial])[:8], 16)


@dataclass(frozen=True)
class RunSpec:
    problem: ProblemSpec
    solver: str
    options: Mapping[str, Any]
    """Only those that differ from the solver's defaults."""
    seed: int

    @property
    def key(self) -> str:
        problem = self.problem
        return f"{problem.name}-k{problem.size}-{self.solver}-{_digest(self.to_dict())[:12]}"

    def to_dict(self) -> dict[str, Any]:
        return dataclasses.asdict(self)

    @classmethod
    def from_dict(cls, spec: Mapping[str, Any]) -> Self:
        return cls(ProblemSpec(**spec["problem"]), spec["solver"], spec["options"], spec["seed"])
