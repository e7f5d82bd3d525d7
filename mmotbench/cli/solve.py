"""`mmotbench solve`."""

import dataclasses
import sys
from pathlib import Path
from typing import Annotated

import typer

from mmotbench.cli.progress import progress_bar
from mmotbench.errors import InputError
from mmotbench.files import check_writable
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.storage import save_solution
from mmotbench.runs.execute import (
    certified,
    check_memory,
    default_solver,
    execute,
    solver_with_options,
)
from mmotbench.runs.record import Result
from mmotbench.runs.spec import ProblemSpec, RunSpec
from mmotbench.scoring.stationarity import stationarity_residual

_SHOWN = {
    "objective": ".10g",
    "upper_bound": ".10g",
    "lower_bound": ".10g",
    "gap": ".2g",
    "err_obj": ".3g",
    "err_sce": ".3g",
    "marginal_error": ".2g",
    "collision_mass": ".2g",
    "residual": ".2g",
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
        int | None,
        typer.Option(help="Cells along each axis of the coarsest mesh; without a mesh, sites."),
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
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE.png", help="Draw the density, potential and maps.")
    ] = None,
    residual: Annotated[
        bool, typer.Option("--residual", help="Also compute R of (4.1), from dense plans.")
    ] = False,
    certify: Annotated[
        bool, typer.Option("--certify", help="Prove a lower bound from the solver's potential.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole record.")] = False,
) -> None:
    """Solve one problem, and score the result."""
    options = _options(settings or [])
    _check_output("--out", out, ".npz")
    _check_output("--plot", plot, ".png", ".pdf", ".svg")
    spec = ProblemSpec.of(
        problem, size=size, levels=levels, electrons=electrons, mesh=mesh, truncation=truncation
    )
    built = spec.build()
    name = default_solver(built) if solver is None else solver
    if (residual or plot or certify) and not isinstance(built, CoulombProblem):
        raise InputError(
            "--plot, --residual and --certify are for Coulomb problems. "
            f"Leave them out for {problem}."
        )
    if residual:
        check_memory("--residual", 8 * (built.electrons + 12) * built.n_sites**2, built)
    with progress_bar(name) as show:
        result = execute(built, name, options, seed, time_limit, progress=show)
    changed = solver_with_options(name, options, spec.kind)[1].changed()
    result = dataclasses.replace(result, spec=RunSpec(spec, name, changed, seed).to_dict())
    if solver is None:
        print(f"Used {name}, the most accurate solver that fits.", file=sys.stderr)
    if residual and result.solution is not None and result.objective is not None:
        penalty = result.options.get("penalty", 1.0)
        found = stationarity_residual(built, result.solution, penalty)
        result = dataclasses.replace(result, residual=found)
    if certify and result.valid and result.lower_bound is None:
        result = certified(built, result, time_limit)
    print(result.to_json() if as_json else _summary(result))
    if out is not None and result.solution is not None:
        save_solution(out, built, result.solution)
        print(f"Wrote {out}", file=sys.stderr)
    if plot is not None and result.solution is not None and result.objective is not None:
        # Slow to import, and not for solving.
        from mmotbench.report.figures import save_figure
        from mmotbench.report.plots import solution_figure

        title = f"{name} on {built.name}, {built.n_sites} sites: energy {result.objective:.6g}"
        save_figure(solution_figure(built, result.solution, f"{title} ({result.status})"), plot)
        print(f"Wrote {plot}", file=sys.stderr)
    if not result.valid:
        print(f"{result.status}: {result.message}", file=sys.stderr)
        raise typer.Exit(1)


def _check_output(flag: str, path: Path | None, *suffixes: str) -> None:
    if path is None:
        return
    if path.suffix.lower() not in suffixes:
        better = path.parent / (path.stem + suffixes[0])
        raise InputError(f"{flag} writes a {' or '.join(suffixes)} file. Try {better}.")
    check_writable(path)


def _options(settings: list[str]) -> dict[str, str]:
    options = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, as in --set tol=1e-3, not {setting!r}.")
        options[key.strip().replace("-", "_")] = value
    return options


def _summary(result: Result) -> str:
    electrons = f"{result.electrons} electrons, " if result.electrons else ""
    lines = [
        f"{result.solver} on {result.problem}: {electrons}"
        f"{result.n_sites} sites, seed {result.seed}",
        f"{'status':<16}{result.status}" + (f" ({result.message})" if result.valid else ""),
    ]
    for name, style in _SHOWN.items():
        if (value := getattr(result, name)) is not None:
            lines.append(f"{name:<16}{value:{style}}")
            if name == "err_obj" and result.reference_gap:
                lines[-1] += f" (against a stored bracket of width {result.reference_gap:.1e})"
    return "\n".join(lines)
