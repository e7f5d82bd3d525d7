"""Framework 5 of Hu et al.: solve on the coarsest mesh, then refine, prolong and polish."""

import dataclasses
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from mmotbench.arrays import Indices
from mmotbench.errors import InputError
from mmotbench.kernels.compile import load_kernels
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.solvers import registry
from mmotbench.solvers.blocks.driver import BlockSolver, Iterate, Method, descend, random_start
from mmotbench.solvers.blocks.objective import MongeObjective
from mmotbench.solvers.blocks.options import BlockOptions, SampledKlalmOptions, StepOptions
from mmotbench.solvers.blocks.plans import Pattern, Plan
from mmotbench.solvers.blocks.sampling import made_feasible
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import option


@dataclass(frozen=True, kw_only=True)
class MultigridOptions(SampledKlalmOptions, StepOptions):
    """Each level's solver takes those of these options that it knows."""

    accurate: str = option("klalm", "the solver of the coarsest mesh")
    cheap: str = option("s-klalm", "the solver of each finer mesh")
    prolong_duals: bool = option(True, "start each level from the coarser level's duals")

    def __post_init__(self) -> None:
        for name in self.other_solvers():
            _block_solver(name)

    def other_solvers(self) -> tuple[str, ...]:
        return self.accurate, self.cheap

    def at_level(
        self, level: int, meshes: list[CoulombProblem]
    ) -> tuple[BlockSolver, BlockOptions]:
        """`tol` holds on the coarsest mesh, and grows with √K from there (section 5.5)."""
        solver = _block_solver(self.cheap if level else self.accurate)
        values = self.values()
        coarsest = meshes[0].n_sites
        values["tol"] = self.tolerance(coarsest) * math.sqrt(meshes[level].n_sites / coarsest)
        known = {entry.name for entry in dataclasses.fields(solver.options)}
        # Only what was changed here, so that each solver keeps its own defaults.
        changed = self.changed().keys() | {"tol"}
        options = solver.options(**{name: values[name] for name in known & changed})
        assert isinstance(options, BlockOptions)
        return solver, options


def _block_solver(name: str) -> BlockSolver:
    found = registry.solver(name)
    if not isinstance(found, BlockSolver):
        raise InputError(
            f"{name} cannot be one level of a multigrid. Use a block method, such as klalm."
        )
    return found


def prolong(coarse: Plan, parents: Indices) -> Plan:
    """(5.6): share each coarse entry equally among the pairs of its sites' children."""
    children = np.argsort(parents, kind="stable")
    counts = np.bincount(parents, minlength=coarse.pattern.shape[0])
    firsts = np.cumsum(counts) - counts
    rows, cols = coarse.pattern.rows(), coarse.pattern.columns
    pairs = counts[rows] * counts[cols]
    entry = np.repeat(np.arange(len(pairs)), pairs)
    rank = np.arange(len(entry)) - (np.cumsum(pairs) - pairs)[entry]
    row_rank, col_rank = np.divmod(rank, counts[cols][entry])
    keys = children[firsts[rows][entry] + row_rank] * len(parents)
    keys += children[firsts[cols][entry] + col_rank]
    order = np.argsort(keys)
    pattern = Pattern.from_keys(keys[order], (len(parents), len(parents)))
    return Plan(pattern, (coarse.values / np.maximum(pairs, 1))[entry[order]])


def _prolonged(coarse: Method, fine: CoulombProblem, with_duals: bool) -> Iterate:
    assert fine.coarsening is not None
    parents = fine.coarsening.parents
    plans = [
        prolong(plan.significant(*coarse.objective.marginals(block)), parents)
        for block, plan in enumerate(coarse.plans)
    ]
    return Iterate(
        [made_feasible(plan, fine.masses, fine.masses) for plan in plans],
        [dual[parents] if with_duals and dual is not None else None for dual in coarse.duals],
    )


def _solve(
    problem: CoulombProblem, options: MultigridOptions, rng: np.random.Generator, monitor: Monitor
) -> Outcome:
    meshes = problem.hierarchy()
    outcomes: list[Outcome] = []
    method: Method | None = None
    for level, mesh in enumerate(meshes):
        solver, level_options = options.at_level(level, meshes)
        objective = MongeObjective(mesh, level_options)
        if method is None:
            start = random_start(objective, level_options.raw_start, rng)
        else:
            start = _prolonged(method, mesh, options.prolong_duals)
        method = solver.method(objective, start, level_options, rng)
        outcomes.append(descend(method, monitor))

    # One capped level caps the run. Out of time, each finer level still takes one iteration,
    # so that the plan is one of the problem asked for.
    capped = [level for level, at in enumerate(outcomes) if at.status is not Status.CONVERGED]
    deciding = capped[-1] if capped else len(meshes) - 1
    counts: Counter[str] = Counter()
    for outcome in outcomes:
        counts.update(outcome.counts)
    return Outcome(
        solution=outcomes[-1].solution,
        status=outcomes[deciding].status,
        message=f"Level {deciding} of 0 to {len(meshes) - 1}: {outcomes[deciding].message}",
        iterations=sum(outcome.iterations or 0 for outcome in outcomes),
        counts=dict(counts),
    )


def _memory(problem: CoulombProblem, options: MultigridOptions) -> float:
    meshes = problem.hierarchy()
    accurate, accurate_options = options.at_level(0, meshes)
    cheap, cheap_options = options.at_level(len(meshes) - 1, meshes)
    finest = cheap.memory if cheap.method.fills_up else _sparse_memory
    return max(accurate.memory(meshes[0], accurate_options), finest(problem, cheap_options))


def _sparse_memory(problem: CoulombProblem, options: BlockOptions) -> float:
    entries_a_row, bytes_an_entry = 16 * 2**problem.dimension, 100
    return problem.n_sites * (problem.electrons - 1) * entries_a_row * bytes_an_entry


def multigrid_solver(accurate: str, cheap: str) -> Solver:
    """Framework 5 with these two block methods as its defaults."""
    defaults = {"accurate": accurate, "cheap": cheap}
    fields = [
        (entry.name, str, dataclasses.field(default=defaults[entry.name], metadata=entry.metadata))
        for entry in dataclasses.fields(MultigridOptions)
        if entry.name in defaults
    ]
    options = dataclasses.make_dataclass(
        MultigridOptions.__name__, fields, bases=(MultigridOptions,), frozen=True, kw_only=True
    )
    summary = f"Framework 5 of Hu et al.: {accurate} on the coarsest mesh, then {cheap}"
    return Solver(summary, options, _solve, _memory, prepare=load_kernels)
