"""The SCE energy without a mesh: a plan's electrons leave their sites, and keep only the density's
means of some smooth probes. docs/molecules.md has the method and its errors."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from mmotbench.arrays import Floats
from mmotbench.bounds.lbfgs import descent
from mmotbench.kernels.compile import load_kernels
from mmotbench.kernels.probes import free_repulsions, probe_field, probe_sums
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Solution

_ELECTRONS_A_PROBE, _FEWEST_CONFIGURATIONS = 12, 300
_ROUNDS, _STEPS = 6, 20
_PENALTY = 3.0  # in units of an electron's stiffness
_RIDGE = 1e-8  # leaves out the combinations of probes that all but cancel
_SHAKE = 0.4  # of the distance between sites: the copies of a configuration then fill its cells
_LOWEST = 0.025  # of the configurations: two standard deviations, were they normal


@dataclass(frozen=True)
class Relaxed:
    energy: float
    spread: float
    """How far below their mean the lowest of the configurations' energies less the potential lie.
    The optimum would make them equal."""
    leverage: float
    """The most that the energy changes by, for each electron that the density has misplaced."""
    configurations: Floats
    """Of equal weights, with the shape (count, N, 3)."""


def relax(problem: CoulombProblem, plan: Solution, probes: Floats) -> Relaxed:
    """By an augmented Lagrangian, whose multipliers are the charges of a smooth potential."""
    load_kernels()
    centre = problem.masses @ problem.points
    length = problem.masses @ np.linalg.norm(problem.points - centre, axis=1)
    count = max(_ELECTRONS_A_PROBE * len(probes) // problem.electrons, _FEWEST_CONFIGURATIONS)
    scaled = np.column_stack([(probes[:, :3] - centre) / length, (probes[:, 3] / length) ** 2])
    lagrangian = _Lagrangian(
        (_drawn(problem, plan, count) - centre) / length,
        np.ascontiguousarray(scaled.T),
        problem.electrons * probes[:, 4] * length,
    )
    for number in range(_ROUNDS):
        if number == 2:  # by now the electrons are about where they will stay
            lagrangian.measure_stiffness()
        lagrangian.take_round()
    reduced, potentials = lagrangian.reduced_costs() / length, lagrangian.potentials() / length
    return Relaxed(
        energy=float(reduced.mean()),
        spread=float(reduced.mean() - np.quantile(reduced, _LOWEST)),
        leverage=float(np.abs(potentials - potentials.mean()).max()),
        configurations=centre + length * lagrangian.points.reshape(count, problem.electrons, 3),
    )


def _drawn(problem: CoulombProblem, plan: Solution, count: int) -> Floats:
    """Configurations of equal weight."""
    assert plan.configurations is not None
    assert plan.weights is not None
    below = np.cumsum(plan.weights) / plan.weights.sum()
    sites = plan.configurations[np.searchsorted(below, (np.arange(count) + 0.5) / count)]
    spacings = KDTree(problem.points).query(problem.points, [2])[0]
    shakes = np.random.default_rng(0).normal(scale=_SHAKE, size=(*sites.shape, 3))
    return problem.points[sites] + spacings[sites] * shakes


class _Lagrangian:
    def __init__(self, configurations: Floats, probes: Floats, means: Floats) -> None:
        self._count, self._electrons, _ = configurations.shape
        self.points, self._probes, self._means = configurations.reshape(-1, 3), probes, means
        self._charges = self.measure_stiffness()

    def measure_stiffness(self) -> Floats:
        """Scale the steps, and weigh a misfit of the means by the least work that would mend it.

        Returns the charges whose potential best balances the forces.
        """
        _, gradients, stiffness = free_repulsions(self.points, self._electrons)
        self._reach = stiffness[:, None] ** -0.5
        size = len(self._means)
        gram, pulls = np.zeros((size, size)), np.zeros(size)
        for first in range(0, len(self.points), 256):
            some = slice(first, first + 256)
            slopes = self._probes[:3] - self.points[some, :, None]
            squares = np.einsum("iak,iak->ik", slopes, slopes) + self._probes[3]
            slopes *= (self._reach[some] / (squares * np.sqrt(squares)))[:, None]
            slopes = slopes.reshape(-1, size)
            gram += slopes.T @ slopes
            pulls += (self._reach[some] * gradients[some]).ravel() @ slopes
        inverse = np.linalg.inv(gram + _RIDGE * np.diag(gram.diagonal()))
        self._weights = _PENALTY * self._count * (inverse + inverse.T) / 2
        return np.asarray(inverse @ pulls)

    def take_round(self) -> None:
        steps = np.zeros_like(self.points)
        for better in itertools.islice(descent(self._evaluate, steps), _STEPS):
            steps = better
        self.points = self.points + self._reach * steps
        self._charges = self._charges - self._weights @ self._misfit(self.points)

    def potentials(self) -> Floats:
        """At each electron."""
        return probe_field(self.points, self._probes, self._charges)[0]

    def reduced_costs(self) -> Floats:
        """Each configuration's energy, less its potential, plus the density's mean potential."""
        energies = free_repulsions(self.points, self._electrons)[0]
        held = self.potentials().reshape(self._count, self._electrons).sum(axis=1)
        return np.asarray(energies - held + self._charges @ self._means)

    def _misfit(self, points: Floats) -> Floats:
        return probe_sums(points, self._probes) / self._count - self._means

    def _evaluate(self, steps: Floats) -> tuple[float, Floats]:
        points = self.points + self._reach * steps
        energies, gradients, _ = free_repulsions(points, self._electrons)
        misfit = self._misfit(points)
        pull = self._weights @ misfit
        value = energies.sum() - self._count * (self._charges - pull / 2) @ misfit
        field = probe_field(points, self._probes, self._charges - pull)[1]
        return float(value), self._reach * (gradients - field)
