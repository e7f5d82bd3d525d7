"""`mmotbench solve`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from mmotbench.cli.progress import progress_bar
from mmotbench.errors import InputError
from mmotbench.files import check_writable
from mmotbench.problems import catalogue
from mmotbench.problems.storage import save_solution
from mmotbench.runs.execute import default_solver, execute
from mmotbench.runs.record import Result

_SHOWN = {
    "objective": ".10g",
    "err_obj": ".3g",
    "err_sce": ".3g",
    "marginal_error": ".2g",
    "collision_mass": ".2g",
    "iterations": "d",
    "cpu_seconds": ".3g",
    "peak_rss_mb": ".0f",
}


def solve(
    problem: Annotated[str, typer.Argument(help="A name from `mmotbench list problems`.")],
    solver: Annotated[
        str | None, typer.Option(help="By default, the most accurate one that fits.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A solver's option. Repeat for more."),
    ] = None,
    size: Annotated[
        int | None, typer.Option(help="Cells along each axis of the coarsest mesh.")
    ] = None,
    levels: Annotated[int, typer.Option(help="Refinements; each halves every cell.")] = 0,
    electrons: Annotated[int | None, typer.Option(help="By default, the paper's.")] = None,
    mesh: Annotated[str | None, typer.Option(help="equimass (1D only) or equisize.")] = None,
    truncation: Annotated[
        float | None, typer.Option(help="Drop cells lighter than this fraction of the heaviest.")
    ] = None,
    seed: int = 0,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Return the plan reached by then.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.npz", help="Save the solution.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole record.")] = False,
) -> None:
    """Solve one problem, and score the result."""
    options = _options(settings or [])
    if out is not None:
        if out.suffix.lower() != ".npz":
            raise InputError(f"--out writes a .npz file. Try {out.parent / (out.stem + '.npz')}.")
        check_writable(out)
    built = catalogue.problem(problem, size, levels, electrons, mesh, truncation)
    name = default_solver(built) if solver is None else solver
    with progress_bar(name) as show:
        result = execute(built, name, options, seed, time_limit, progress=show)
    if solver is None:
        print(f"Used {name}, the most accurate solver that fits.", file=sys.stderr)
    print(result.to_json() if as_json else _summary(result))
    if out is not None and result.solution is not None:
        save_solution(out, built, result.solution)
        print(f"Wrote {out}", file=sys.stderr)
    if not result.valid:
        print(f"{result.status}: {result.message}", file=sys.stderr)
        raise typer.Exit(1)


def _options(settings: list[str]) -> dict[str, str]:
    options = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, as in --set tol=1e-3, not {setting!r}.")
        options[key.strip().replace("-", "_")] = value
    return options


def _summary(result: Result) -> str:
    lines = [
        f"{result.solver} on {result.problem}: {result.electrons} electrons, "
        f"{result.n_sites} sites, seed {result.seed}",
        f"{'status':<16}{result.status}" + (f" ({result.message})" if result.valid else ""),
    ]
    for name, style in _SHOWN.items():
        if (value := getattr(result, name)) is not None:
            lines.append(f"{name:<16}{value:{style}}")
    return "\n".join(lines)
