"""Where a finished workflow's seconds went: `python benchmarks/workflow_account.py [DIR] [SCALE]`.

DIR is where it ran. The figures are wall seconds of a job, summed over the cores.
"""

import json
import os
import sys
from collections import Counter
from pathlib import Path


def account(folder: Path, scale: str) -> Counter[str]:
    """From Snakemake's notes on each output, and from the runs' own records."""
    notes = (path for path in (folder / ".snakemake/metadata").rglob("*") if path.is_file())
    jobs: dict[str, tuple[str, float, float]] = {}
    for note in (json.loads(path.read_bytes()) for path in notes):
        if (log := note["log"][0]).startswith(f"results/{scale}/"):
            began = min(note["starttime"], jobs[log][1]) if log in jobs else note["starttime"]
            jobs[log] = note["rule"], began, max(note["endtime"], jobs.get(log, (0, 0, 0))[2])
    seconds: Counter[str] = Counter()
    for log, (rule, began, ended) in jobs.items():
        if rule.startswith("solve"):
            record = json.loads(
                (folder / f"results/{scale}/runs/{Path(log).stem}.json").read_bytes()
            )
            seconds[f"the solver {record['solver']}"] += (own := record["wall_seconds"] or 0)
            rule = "estimates" if record.get("continuum") else "compiling, tracing and scoring"
            seconds[rule] -= own
        seconds[rule] += ended - began
    _, starts, ends = zip(*jobs.values(), strict=True)
    seconds["between jobs"] = (os.cpu_count() or 1) * (max(ends) - min(starts)) - seconds.total()
    return seconds


if __name__ == "__main__":
    given = [*sys.argv[1:], *[".", "quick"][len(sys.argv) - 1 :]]
    parts = account(Path(given[0]), given[1])
    for part, amount in [*parts.most_common(), ("all", parts.total())]:
        print(f"{amount:7.0f}  {part}")
