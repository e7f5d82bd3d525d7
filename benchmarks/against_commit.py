"""The costly solvers against themselves at a commit: `python benchmarks/against_commit.py COMMIT`.

The two sides of each ratio run at the same time, on a core each. Their energies are compared.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]

CASES = {
    "s-eralm": ({"name": "hu-1", "size": 360}, {"max_iterations": 10_000}),
    "palm": ({"name": "hu-1", "size": 720}, {"max_iterations": 10_000}),
    "gencol": (
        {"name": "gencol-uniform", "size": 100, "electrons": 25},
        {"random_columns": "electrons", "degenerate_parents": True},
    ),
    "klalm": ({"name": "hu-3", "size": 1120}, {"max_iterations": 1_000_000}),
}

_SOLVE = """
import json, sys, mmotbench
solver, (problem, options) = sys.argv[1], json.loads(sys.argv[2])
result = mmotbench.solve(mmotbench.problem(**problem), solver, **options)
print(json.dumps([result.cpu_seconds, result.iterations, result.objective]))
"""


def side_by_side(trees: list[Path], solver: str, case: object) -> list[list[float]]:
    """Each tree's CPU seconds, iterations and energy."""
    command = [sys.executable, "-c", _SOLVE, solver, json.dumps(case)]
    processes = [
        subprocess.Popen(
            command, cwd=tree, env=os.environ | {"PYTHONPATH": str(tree)}, stdout=subprocess.PIPE
        )
        for tree in trees
    ]
    return [json.loads(process.communicate()[0]) for process in processes]


def main(commit: str, solvers: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder, check=True)
        trees = [Path(folder), ROOT]
        for solver in solvers or CASES:
            problem, options = CASES[solver]
            side_by_side(trees, solver, (problem, options | {"max_iterations": 1}))  # compiles
            then, now = side_by_side(trees, solver, CASES[solver])
            print(
                f"{solver}: {now[0]:.1f} s for {now[1]} iterations, at {commit} {then[0]:.1f} s "
                f"for {then[1]}: {then[0] / now[0]:.2f} times faster. "
                f"The energies differ by {abs(now[2] / then[2] - 1):.0e}.",
                flush=True,
            )


if __name__ == "__main__":
    if len(sys.argv) < 2 or set(sys.argv[2:]) - CASES.keys():
        sys.exit(f"Name a commit, and perhaps some of {', '.join(CASES)}.")
    main(sys.argv[1], sys.argv[2:])
