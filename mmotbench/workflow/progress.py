"""How far the workflow has come, from Snakemake's log and the runs' stored costs."""

import re
import time
from collections import Counter
from pathlib import Path

from mmotbench.experiments.costs import expected_seconds
from mmotbench.experiments.schedule import Schedule

_SOLVING = ("solve", "solve_and_keep")
_SECONDS = {"figure": 2.5, "leaderboard": 10.0, "scorecard": 20.0, "page": 4.0, "density": 0.7}
_OTHER_SECONDS = 0.3
_TRUSTED_AFTER = 60.0  # seconds of work, by which this machine's pace counts as much as the stored


class WorkflowProgress:
    """Give `read` each line of the log."""

    def __init__(self, schedule: Schedule, results: Path) -> None:
        self._schedule, self._folder = schedule, results / "runs"
        self._began, self._cores, self._in_stats = time.time(), 1, False
        self._planned: Counter[str] = Counter()
        self._finished: Counter[str] = Counter()
        self._lacking = {key for key in schedule.runs if not self._record(key).exists()}
        self._costs = {key: expected_seconds(spec) for key, spec in schedule.runs.items()}
        self.failures: dict[str, str] = {}
        """Each failed job's rule, by its log file."""
        self._failing: str | None = None

    def read(self, line: str) -> None:
        if found := re.match(r"Provided cores: (\d+)", line):
            self._cores = int(found[1])
        elif line.startswith("Job stats:"):
            self._in_stats = not self._planned
        elif self._in_stats and (found := re.match(r"(\w+) +(\d+)$", line)):
            self._in_stats = found[1] != "total"
            if self._in_stats:
                self._planned[found[1]] = int(found[2])
        elif found := re.match(r"Finished jobid: \d+ \(Rule: (\w+)\)", line):
            self._finished[found[1]] += 1
        elif found := re.match(r"Error in rule (\w+):", line):
            self._failing = found[1]
        elif self._failing and (found := re.match(r" +log: (.+?)(?: \(check .*)?$", line)):
            self.failures[found[1]], self._failing = self._failing, None

    @property
    def jobs(self) -> tuple[int, int]:
        """Those that have finished, and all."""
        return self._finished.total(), self._planned.total()

    def share_and_seconds_left(self) -> tuple[float, float]:
        self._lacking = {key for key in self._lacking if not self._record(key).exists()}
        left = self._work(self._planned - self._finished)
        done = self._seconds_of_runs_done() + self._work_of_others(self._finished)
        pace = (time.time() - self._began + _TRUSTED_AFTER / self._cores) / (done + _TRUSTED_AFTER)
        return done / max(done + left, 1e-9), left * pace

    def _work(self, jobs: Counter[str]) -> float:
        """Runs without a record are surely among these. Any others are being made again."""
        count = sum(jobs[rule] for rule in _SOLVING)
        known = sorted(self._costs[key] for key in self._lacking)[:count]
        mean = sum(self._costs.values()) / max(len(self._costs), 1)
        return sum(known) + (count - len(known)) * mean + self._work_of_others(jobs)

    def _seconds_of_runs_done(self) -> float:
        fresh = (path for path in self._folder.glob("*.json") if path.stat().st_mtime > self._began)
        return sum(self._costs.get(path.stem, 0.0) for path in fresh)

    def _work_of_others(self, jobs: Counter[str]) -> float:
        others = {rule: count for rule, count in jobs.items() if rule not in _SOLVING}
        return sum(_SECONDS.get(rule, _OTHER_SECONDS) * count for rule, count in others.items())

    def _record(self, key: str) -> Path:
        return self._folder / f"{key}.json"
