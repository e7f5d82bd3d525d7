"""`mmotbench reproduce`."""

import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from mmotbench.errors import unknown
from mmotbench.files import check_writable
from mmotbench.locations import WORKFLOW_ROOT
from mmotbench.records.spec import SCALES, STORED


def reproduce(
    snakemake_arguments: Annotated[
        list[str] | None, typer.Argument(help="After --, arguments for Snakemake.")
    ] = None,
    scale: Annotated[
        str, typer.Option(help="smoke, quick, paper, or stored: the paper scale from its records.")
    ] = "quick",
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Work here: the results go to DIR/results/SCALE.")
    ] = Path(),
) -> None:
    """Run the workflow: every table and figure. Called again, it goes on where it stopped."""
    if scale not in (*SCALES, STORED):
        raise unknown("scale", scale, (*SCALES, STORED))
    report = out / "results" / scale / "index.html"
    check_writable(report)
    command = [
        *(sys.executable, "-m", "snakemake", "--config", f"scale={scale}"),
        *("--snakefile", str(WORKFLOW_ROOT / "Snakefile"), "--directory", str(out.absolute())),
        *("--workflow-profile", str(WORKFLOW_ROOT / "profiles" / "default")),
        *(snakemake_arguments or []),
    ]
    if subprocess.run(command, check=False).returncode:
        raise typer.Exit(1)
    if report.exists():
        print(f"Tables and figures are in {report.parent}. Open {report}")
