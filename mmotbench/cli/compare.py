"""`mmotbench compare`."""

import itertools
import json
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mmotbench.cli import arguments
from mmotbench.errors import InputError, unknown
from mmotbench.files import check_writable

if TYPE_CHECKING:
    from mmotbench.analysis.comparison import Comparison
    from mmotbench.comparing.entrant import Entrant
    from mmotbench.records.baselines import Run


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
    """Run a method on a suite, and rank it among the baselines. Called again, it resumes.

    \b
    Example:
      mmotbench compare examples/sliced.py:solve --suite smoke
    """
    # Slow to import, and not for the other commands.
    from mmotbench.analysis.contest import contest
    from mmotbench.comparing import suites
    from mmotbench.report.pages.leaderboard.page import write_page

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that the run at hand is cleaned up
    chosen = suites.suite(suite)
    limits = chosen.limits(time_limit, memory_limit, threads)
    entrants = _entrants(method, command, file_format, name, settings, sweeps)
    check_writable(out / "index.html")
    comparison = contest(
        entrants,
        chosen,
        limits,
        out,
        baselines=[one.strip() for one in baselines.split(",")] if baselines else None,
        against=against or [],
        rerun=rerun,
        resume=not fresh,
        show=_show,
    )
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
    from mmotbench.comparing.entrant import Entrant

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
    earlier = " (from an earlier call)" if resumed else ""
    print(
        f"{result.solver} on {run.case}, seed {result.seed}{earlier}: {result.status}. {outcome}",
        file=sys.stderr,
    )


def _report(comparison: "Comparison", page: Path, as_json: bool) -> None:
    from mmotbench.report.pages.leaderboard.tables import head_to_head, leaderboard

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
