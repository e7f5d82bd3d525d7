"""The workflow's job for one run. It leaves a record whatever the solver does."""

import dataclasses
import json
import logging

from mmotbench.errors import InputError
from mmotbench.physics.continuum import with_estimate
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.problems.storage import load_problem, save_solved
from mmotbench.records.record import Result, save_record
from mmotbench.records.spec import RunSpec
from mmotbench.runs import machine
from mmotbench.runs.execute import execute, solver_with_options, unfinished
from mmotbench.solvers import registry


def warm(request: str, *files: str) -> None:
    spec = RunSpec.from_dict(json.loads(request))
    if not registry.function_of(spec.solver):  # what a user's code imports may not survive a fork
        registry.solver(spec.solver, spec.problem.kind).prepare()
    machine.provenance()


def main(request: str, problem_file: str, *outputs: str) -> None:
    """`request` is a run's spec as JSON, with `trace` and `estimate`.

    It may also have `extrapolate` and a `time_limit`. `outputs` are the record's file, and perhaps
    one for the solution.
    """
    logging.basicConfig()
    logging.getLogger("mmotbench").setLevel(logging.DEBUG)  # a solver's traceback goes to the log
    given = json.loads(request)
    spec, problem = RunSpec.from_dict(given), load_problem(problem_file)
    try:
        extras = {key: given[key] for key in given.keys() & {"trace", "estimate", "time_limit"}}
        result = execute(problem, spec.solver, spec.options, spec.seed, **extras)
        if given.get("extrapolate") and result.valid:
            whole = spec.problem.build()  # a problem file lacks the density
            assert isinstance(whole, CoulombProblem)
            result = with_estimate(whole, result)
    except InputError as refusal:
        result = _failure(spec, problem, str(refusal))
    _save(spec, problem, result, *outputs)


def died(cause: str, request: str, problem_file: str, *outputs: str) -> None:
    spec, problem = RunSpec.from_dict(json.loads(request)), load_problem(problem_file)
    _save(
        spec, problem, _failure(spec, problem, f"The solver's process died of {cause}."), *outputs
    )


def _failure(spec: RunSpec, problem: Problem, message: str) -> Result:
    _, options = solver_with_options(spec.solver, spec.options, spec.problem.kind)
    result = unfinished(problem, spec.solver, options, spec.seed)
    return dataclasses.replace(result, message=message)


def _save(
    spec: RunSpec,
    problem: Problem,
    result: Result,
    record_file: str,
    solution_file: str | None = None,
) -> None:
    if solution_file is not None:
        solutions = result.level_solutions or ([result.solution] if result.solution else [])
        save_solved(solution_file, problem, solutions)
    save_record(record_file, dataclasses.replace(result, spec=spec.to_dict()))
    print(f"{result.status}: {result.message}")
