import sys

import pytest

from mmotbench.cli.reproduce import _run_quietly
from mmotbench.experiments.schedule import Schedule
from mmotbench.workflow.progress import WorkflowProgress

STATS = "Provided cores: 2\nJob stats:\njob  count\n---  ---\nsolve  {}\nfigure  3\ntotal  9\n"


def test_the_time_left_follows_the_stored_cost_of_the_runs_that_remain(tmp_path):
    schedule = Schedule.from_config({"scale": "paper"})
    (tmp_path / "runs").mkdir()
    left = []
    for name in ("hu-1-k90-klalm-", "hu-3-k1120-klalm-"):
        key = next(key for key in schedule.runs if key.startswith(name))
        for other in schedule.runs:
            (tmp_path / f"runs/{other}.json").touch()
        (tmp_path / f"runs/{key}.json").unlink()
        progress = WorkflowProgress(schedule, tmp_path)
        for line in [*STATS.format(1).splitlines(), "Finished jobid: 4 (Rule: figure)"]:
            progress.read(line)
        assert progress.jobs == (1, 4)
        left.append(progress.share_and_seconds_left()[1])
    assert left[1] > 10 * left[0] > 0


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        (
            "Error in rule figure:\n    jobid: 3\n    log: a b.log (check log file(s) for error "
            "details)",
            "the rule figure failed. See {}/a b.log. ValueError: why",
        ),
        ("MissingRuleException: no such target", "no such target"),
    ],
)
def test_a_failure_names_its_job_and_its_log(log, expected, tmp_path, capsys):
    (tmp_path / "a b.log").write_text("Traceback\nValueError: why\n")
    command = [sys.executable, "-c", f"raise SystemExit({log!r})"]
    assert _run_quietly(command, "stored", tmp_path, asked_for_more=False) == 1
    said = capsys.readouterr().err
    assert expected.format(tmp_path) in said
    assert "logs/snakemake.log" in said
