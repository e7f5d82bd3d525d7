"""The workflow's solving jobs: `python -m mmotbench.runs.job problem|run ...`."""

import dataclasses
import json
import logging
import multiprocessing
import signal
import sys

from mmotbench.errors import InputError
from mmotbench.problems.storage import load_problem, save_problem
from mmotbench.runs.execute import execute, solver_with_options, unfinished
from mmotbench.runs.record import Result, save_record
from mmotbench.runs.spec import ProblemSpec, RunSpec

_INTERRUPTIONS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def run_isolated(spec: RunSpec, problem_file: str, record_file: str, trace: bool) -> None:
    """Write the run's record, even if the solver's process crashes or runs out of memory."""
    problem = load_problem(problem_file)

    def save(result: Result) -> None:
        save_record(record_file, dataclasses.replace(result, spec=spec.to_dict()))
        print(f"{result.status}: {result.message}", flush=True)

    def save_failure(message: str) -> None:
        _, options = solver_with_options(spec.solver, spec.options)
        save(
            dataclasses.replace(
                unfinished(problem, spec.solver, options, spec.seed), message=message
            )
        )

    def run() -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            result = execute(problem, spec.solver, spec.options, spec.seed, trace=trace)
        except InputError as refusal:
            save_failure(str(refusal))
        else:
            save(result)

    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    child.join()
    code = child.exitcode or 0
    if code > 0 or -code in _INTERRUPTIONS:  # not the solver's doing, so the run stays undone
        sys.exit(1)
    if code < 0:
        save_failure(f"The solver's process died of {signal.Signals(-code).name}.")


def main(command: str, spec: str, *files: str) -> None:
    logging.basicConfig()
    logging.getLogger("mmotbench").setLevel(logging.DEBUG)  # a solver's traceback goes to the log
    given = json.loads(spec)
    if command == "problem":
        save_problem(files[0], ProblemSpec(**given).build())
    else:
        run_isolated(RunSpec.from_dict(given), files[0], files[1], given["trace"])


if __name__ == "__main__":
    main(*sys.argv[1:])
