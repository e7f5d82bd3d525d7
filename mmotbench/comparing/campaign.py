"""One method on every problem and seed of a suite. Each run is scored here, outside its process."""

import contextlib
import dataclasses
import signal
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from mmotbench.comparing.entrant import Entrant
from mmotbench.comparing.suites import Suite
from mmotbench.comparing.supervision import ObservedRun, supervise
from mmotbench.errors import InputError
from mmotbench.problems.kinds import Problem
from mmotbench.problems.storage import load_solution, save_problem
from mmotbench.records.baselines import Baseline, Limits, Run
from mmotbench.records.record import Result, load_record, save_record
from mmotbench.records.spec import RunSpec, slug
from mmotbench.runs import machine
from mmotbench.runs.calibration import calibrate
from mmotbench.runs.execute import unfinished
from mmotbench.runs.findings import findings_of
from mmotbench.scoring.verifier import verify
from mmotbench.solvers.interface import Outcome, Status
from mmotbench.solvers.options import Options


def campaign(
    entrant: Entrant,
    suite: Suite,
    limits: Limits,
    out: Path,
    *,
    resume: bool = True,
    fork: bool = False,
    show: Callable[[Run, bool], None] = lambda run, resumed: None,
    known: Mapping[tuple[str, int], Result] | None = None,
) -> Baseline:
    """Each run leaves a record and a log under `out`.

    One that has a record, or is `known` by its case and seed, is not run again.
    """
    folder = out / "runs" / entrant.key(suite.label, dataclasses.asdict(limits))
    folder.mkdir(parents=True, exist_ok=True)
    runs, warm_up = [], True
    for case, problem in suite.built.items():
        for seed in range(suite.seeds):
            if known and (case, seed) in known:
                runs.append(Run(case, known[case, seed]))
                continue
            record = folder / f"{slug(case)}-seed-{seed}.json"
            log, resumed = (
                record.with_suffix(".log"),
                resume and entrant.resumable and record.exists(),
            )
            if not resumed:
                log.unlink(missing_ok=True)
                with tempfile.TemporaryDirectory() as name:
                    save_problem(Path(name, "problem.npz"), problem)
                    observed = supervise(Path(name), log, entrant, seed, limits, warm_up, fork)
                    if observed.last("warm-up") and not observed.last("start"):
                        warm_up = False  # it may still do for the real problem
                        observed = supervise(Path(name), log, entrant, seed, limits, warm_up, fork)
                    result = _result(entrant, problem, seed, limits, observed, Path(name))
                if not warm_up:
                    note = " Its warm-up crashed or took too long, so any compiling is in its time."
                    result = dataclasses.replace(result, message=result.message + note)
                spec = RunSpec(suite.problems[case], entrant.method, entrant.options, seed)
                save_record(record, dataclasses.replace(result, spec=spec.to_dict()))
            runs.append(Run(case, load_record(record), log))
            show(runs[-1], resumed)
    return Baseline(
        suite=suite.label,
        name=entrant.name,
        options=dict(entrant.options),
        limits=limits,
        calibration_seconds=calibrate(),
        fingerprints=suite.fingerprints,
        runs=runs,
        **machine.provenance(),
    )


def _result(
    entrant: Entrant,
    problem: Problem,
    seed: int,
    limits: Limits,
    observed: ObservedRun,
    folder: Path,
) -> Result:
    if refusal := observed.last("refusal"):
        raise InputError(refusal["message"])
    end = observed.last("end") or _cut_short(observed, limits)
    fields: dict[str, Any] = {
        key: end.get(key) for key in ("message", "cpu_seconds", "wall_seconds")
    }
    fields |= {
        "status": Status(end["status"]),
        "options": observed.last("start").get("options", {}),
    }
    if observed.last("start"):
        fields["peak_rss_mb"] = max(observed.peak_rss_mb, end.get("peak_rss_mb", 0))
    points = {}
    for report in (event for event in observed.events if event["event"] == "report"):
        with contextlib.suppress(Exception):  # a plan that is gone or cannot be scored is no point
            points[report["plan"]] = _point(problem, report, folder)
    fields["trace"] = list(points.values()) or None

    def scored(plan: str, message: str) -> dict[str, Any]:
        solution, counts = load_solution(folder / plan), end.get("counts", {})
        outcome = Outcome(solution, Status(end["status"]), message, end.get("iterations"), counts)
        return findings_of(problem, outcome, seconds=5 * limits.seconds)

    if "plan" in end:
        fields |= scored(end["plan"], end["message"])
    if end["status"] == Status.TIME_LIMIT and (plan := _better_plan(points, fields)):
        fields |= scored(plan, "It was out of time. The best of its earlier plans counts.")
    return dataclasses.replace(unfinished(problem, entrant.name, Options(), seed), **fields)


def _better_plan(points: Mapping[str, dict[str, Any]], last: Mapping[str, Any]) -> str | None:
    """The best of those reported, if it beats the last. A last one with a certificate stays."""
    bounds = {plan: point["upper_bound"] for plan, point in points.items() if point["upper_bound"]}
    if not bounds or last.get("lower_bound") is not None:
        return None
    best, own = min(bounds, key=bounds.__getitem__), last.get("upper_bound")
    if last["status"] is Status.TIME_LIMIT and own and own <= bounds[best]:
        return None
    return best


def _cut_short(observed: ObservedRun, limits: Limits) -> dict[str, Any]:
    """In place of the `end` of a run that had none."""
    end: dict[str, Any] = {
        "cpu_seconds": observed.cpu_seconds,
        "wall_seconds": observed.wall_seconds,
    }
    if observed.ending == "time":
        end |= {"status": Status.TIME_LIMIT}
        if report := observed.last("report"):
            message = "It was killed at the time limit. Its last reported plan counts."
            return end | {"message": message, "plan": report["plan"]}
        late = (
            "at the time limit" if observed.last("start") else "while it was still being imported"
        )
        return end | {"message": f"It was killed {late}, with no plan."}
    if observed.ending == "memory":
        cause = f"was killed at the memory limit of {limits.memory_gb:g} GB"
    elif observed.exit_code < 0:
        cause = f"crashed: {signal.strsignal(-observed.exit_code)}"
    else:
        cause = f"ended with the status {observed.exit_code}, and no plan"
    return end | {"status": Status.FAILED, "message": f"Its process {cause}."}


def _point(problem: Problem, report: dict[str, Any], folder: Path) -> dict[str, Any]:
    plan = load_solution(folder / report["plan"]).uncertified()
    score = verify(problem, plan)
    return {
        "iteration": report["iteration"],
        "cpu_seconds": report["cpu_seconds"],
        "objective": score.objective,
        "marginal_error": score.marginal_error,
        "err_obj": score.err_obj,
        "upper_bound": score.upper_bound if score.valid else None,
    }
