"""The workflow's job for one run. It leaves a record whatever the solver does."""

import dataclasses
import json
import logging

from mmotbench.errors import InputError
from mmotbench.problems.storage import load_problem
from mmotbench.runs import machine
from mmotbench.runs.execute import execute, solver_with_options, unfinished
from mmotbench.runs.record import Result, save_record
from mmotbench.runs.spec import RunSpec


def warm(request: str, *files: str) -> None:
    spec = RunSpec.from_dict(json.loads(request))
    solver, _ = solver_with_options(spec.solver, spec.options)
    solver.prepare()
    machine.provenance()


def main(request: str, problem_file: str, record_file: str) -> None:
    """`request` is a run's spec as JSON, with the key `trace` added."""
    logging.basicConfig()
    logging.getLogger("mmotbench").setLevel(logging.DEBUG)  # a solver's traceback goes to the log
    given = json.loads(request)
    spec, problem = RunSpec.from_dict(given), load_problem(problem_file)
    try:
        result = execute(problem, spec.solver, spec.options, spec.seed, trace=given["trace"])
    except InputError as refusal:
        result = _failure(spec, problem_file, str(refusal))
    _save(spec, result, record_file)


def died(cause: str, request: str, problem_file: str, record_file: str) -> None:
    spec = RunSpec.from_dict(json.loads(request))
    _save(spec, _failure(spec, problem_file, f"The solver's process died of {cause}."), record_file)


def _failure(spec: RunSpec, problem_file: str, message: str) -> Result:
    _, options = solver_with_options(spec.solver, spec.options)
    result = unfinished(load_problem(problem_file), spec.solver, options, spec.seed)
    return dataclasses.replace(result, message=message)


def _save(spec: RunSpec, result: Result, record_file: str) -> None:
    save_record(record_file, dataclasses.replace(result, spec=spec.to_dict()))
    print(f"{result.status}: {result.message}")
