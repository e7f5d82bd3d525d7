"""`mmotbench compare`."""

import itertools
import json
import math
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mmotbench.cli import arguments
from mmotbench.errors import InputError, unknown, whole_number
from mmotbench.files import check_writable
from mmotbench.runs.execute import check_time_limit
from mmotbench.runs.spec import digest, slug

if TYPE_CHECKING:
    from mmotbench.report.leaderboard.comparison import Comparison
    from mmotbench.runs.comparing.entrant import Entrant
    from mmotbench.runs.comparing.store import Run


def compare(
    method: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE.py:FUNCTION]",
            help="Or module:function, or a solver's name. Without one: the suite's leaderboard.",
        ),
    ] = None,
    command: Annotated[
        str | None,
        typer.Option(metavar="'PROGRAM {problem} {solution}'", help="A method in any language."),
    ] = None,
    suite: Annotated[str, typer.Option(help="From `mmotbench list suites`.")] = "quick",
    name: Annotated[str | None, typer.Option(help="The method's, on the page.")] = None,
    settings: arguments.Settings = None,
    sweeps: Annotated[
        list[str] | None,
        typer.Option(
            "--sweep", metavar="KEY=VALUE,VALUE", help="Enter the method with each value."
        ),
    ] = None,
    file_format: Annotated[
        str, typer.Option("--format", help="Of a command's files: mat or npz.")
    ] = "mat",
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="A run; by default the suite's.")
    ] = None,
    memory_limit: Annotated[
        float | None, typer.Option(metavar="GB", help="A run; by default the suite's.")
    ] = None,
    threads: Annotated[int, typer.Option(help="For the method's numerical libraries.")] = 1,
    baselines: Annotated[
        str | None, typer.Option(metavar="NAME,NAME", help="Only these built-in solvers.")
    ] = None,
    against: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE.jsonl|DIR", help="Also an earlier comparison's records."),
    ] = None,
    rerun: Annotated[bool, typer.Option("--rerun", help="Run the baselines here.")] = False,
    fresh: Annotated[bool, typer.Option("--fresh", help="Resume no earlier run.")] = False,
    out: Annotated[Path, typer.Option(metavar="DIR")] = Path("comparison"),
    as_json: arguments.AsJson = False,
) -> None:
    """Run a method on a suite, and rank it among the baselines. Called again, it resumes."""
    # Slow to import, and not for the other commands.
    from mmotbench.report.leaderboard import comparison as origins
    from mmotbench.report.leaderboard.page import write_page
    from mmotbench.runs.comparing import suites
    from mmotbench.runs.comparing.baseline_job import solvers_of
    from mmotbench.runs.comparing.campaign import campaign
    from mmotbench.runs.comparing.entrant import Entrant, Limits
    from mmotbench.runs.comparing.store import save_baseline, stored_files

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that the run at hand is cleaned up
    chosen = suites.suite(suite)
    check_time_limit(time_limit)
    if not all(
        0 < limit < math.inf
        for limit in (time_limit or 1, 1 if memory_limit is None else memory_limit)
    ):
        raise InputError("The limits on time and memory must be finite numbers above 0.")
    limits = Limits(
        time_limit or chosen.time_limit,
        memory_limit or chosen.memory_limit_gb,
        whole_number("threads", threads, minimum=1),
    )
    entrants = _entrants(method, command, file_format, name, settings, sweeps)
    check_writable(out / "index.html")

    stored = {path.stem: path for path in stored_files(chosen)}
    names = solvers_of(chosen) if rerun else list(stored)
    wanted = [one.strip() for one in baselines.split(",")] if baselines else names
    for stray in set(wanted) - set(names):
        raise unknown("baseline", stray, names)
    comparison = origins.Comparison(chosen)
    if not rerun:
        comparison.add_stored([stored[one] for one in wanted])
    for path in against or []:
        comparison.add_own(path)

    measured = []
    for entrant in [*entrants, *(Entrant(one, one) for one in wanted if rerun)]:
        measured.append(campaign(entrant, chosen, limits, out, resume=not fresh, show=_show))
        # Names that differ only in their punctuation must not share a file.
        file = slug(entrant.name) + f"-{digest(entrant.name)[:6]}" * (
            slug(entrant.name) != entrant.name
        )
        save_baseline(out / "records" / chosen.label / f"{file}.jsonl", measured[-1])
    for baseline in measured[len(entrants) :]:
        comparison.add(baseline, origins.RERUN)
    for baseline in measured[: len(entrants)]:
        comparison.add(baseline, origins.NEW)
    if not comparison.methods:
        raise InputError(" ".join([*comparison.notes(), "Or give a method to compare."]))
    _report(comparison, write_page(comparison, out), as_json)


def _entrants(
    method: str | None,
    command: str | None,
    file_format: str,
    name: str | None,
    settings: list[str] | None,
    sweeps: list[str] | None,
) -> list["Entrant"]:
    """One for each combination of the swept options."""
    from mmotbench.runs.comparing.entrant import Entrant

    if method and command:
        raise InputError("Give either a function or --command, not both.")
    if file_format not in ("mat", "npz"):
        raise unknown("format", file_format, ["mat", "npz"])
    if not (given := method or command):
        if settings or sweeps or name:
            raise InputError("--set, --sweep and --name are about a method. Give one.")
        return []
    suffix = f".{file_format}" if command else None
    name = " ".join((name or Entrant.default_name(given, suffix)).split())
    swept = {
        key: dict.fromkeys(text.split(",")) for key, text in arguments.options_of(sweeps).items()
    }
    entrants = []
    for values in itertools.product(*swept.values()):
        own = dict(zip(swept, values, strict=True))
        label = " ".join([name, *(f"{key}={value}" for key, value in own.items())])
        entrants.append(Entrant(label, given, arguments.options_of(settings) | own, suffix))
    return entrants


def _show(run: "Run", resumed: bool) -> None:
    result = run.result
    outcome = result.message
    if result.valid and result.upper_bound is not None:
        outcome = f"upper_bound {result.upper_bound:.7g} in {result.cpu_seconds:.2f} s"
    elif result.status != "skipped":
        outcome += f" See {run.log}"
    earlier = " (from an earlier call)" * resumed
    print(
        f"{result.solver} on {run.case}, seed {result.seed}{earlier}: {result.status}. {outcome}",
        file=sys.stderr,
    )


def _report(comparison: "Comparison", page: Path, as_json: bool) -> None:
    from mmotbench.report.leaderboard.tables import head_to_head, leaderboard

    board, duels = leaderboard(comparison), head_to_head(comparison)
    if as_json:
        runs = [run for name in comparison.new for run in comparison.methods[name].runs]
        frames = {"leaderboard": board, "head_to_head": duels}
        found = {
            "runs": [run.result.record() | {"case": run.case} for run in runs],
            "suite": comparison.suite.label,
            **{
                key: json.loads(one.data.to_json(orient="records")) if one else []
                for key, one in frames.items()
            },
            "speed_of_this_machine": comparison.speed(),
            "notes": comparison.notes(),
            "page": str(page),
        }
        print(json.dumps(found))
    else:
        print(
            board.text(
                "method",
                "records",
                "valid\nplans",
                "within\n0.001",
                "mean\nexcess",
                "mean CPU\nseconds",
            )
        )
    print(*comparison.notes(), f"Open {page}", sep="\n", file=sys.stderr)
