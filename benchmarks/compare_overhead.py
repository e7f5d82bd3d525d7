"""What `compare` itself costs: the CPU seconds around each run, and the gain of two jobs.

Each figure is the median of five, with the two sides in turn. It needs two idle cores.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

REPEATS = 5
SLICED = Path(__file__).parents[1] / "examples" / "sliced.py"
DECLINING = (
    "import mmotbench\n\n\ndef solve(problem, seed):\n    raise mmotbench.Decline('always')\n"
)


def compare(*arguments: str) -> tuple[float, float, pd.DataFrame]:
    """The wall and CPU seconds of a whole command on the suite `quick`, and its runs."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "mmotbench", "compare", "--baselines", "none"]
        began, before = time.perf_counter(), os.times()
        subprocess.run([*command, *arguments, "--out", out], check=True, capture_output=True)
        wall, after = time.perf_counter() - began, os.times()
        cpu = sum(after[2:4]) - sum(before[2:4])  # of all descendants, in user and system mode
        return wall, cpu, pd.read_csv(Path(out, "runs.csv"))


def overhead(method: str) -> float:
    """The CPU seconds that one more run adds to the command."""
    _, few_seconds, few = compare(method, "--seeds", "1")
    _, many_seconds, many = compare(method, "--seeds", "5")
    return (many_seconds - few_seconds) / (len(many) - len(few))


def gain_of_two_jobs() -> float:
    """For a method that takes about two seconds, and whose plan does not depend on the clock."""
    method = (f"{SLICED}:solve", "--set", "directions=20000")
    one_seconds, _, one = compare(*method, "--jobs", "1")
    two_seconds, _, two = compare(*method, "--jobs", "2")
    if not one["upper_bound"].equals(two["upper_bound"]):
        sys.exit("One job and two jobs found different plans.")
    print(f"  {len(one)} runs: {one_seconds:.1f} s with one job, {two_seconds:.1f} s with two")
    return one_seconds / two_seconds


def show(what: str, figures: list[float]) -> None:
    print(f"{what}: {statistics.median(figures):.3g} ({min(figures):.3g} to {max(figures):.3g})")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "declining.py")).write_text(DECLINING)
        for kind, method in {"declines": path, "returns a plan": SLICED}.items():
            seconds = [overhead(f"{method}:solve") for _ in range(REPEATS)]
            show(f"CPU seconds of a run that {kind} at once", seconds)
    show("Two jobs are faster by", [gain_of_two_jobs() for _ in range(REPEATS)])
