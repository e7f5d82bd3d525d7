import dataclasses

import pytest

from mmotbench import Status
from mmotbench.analysis.comparison import NEW, Comparison
from mmotbench.comparing.suites import suite
from mmotbench.report.pages.leaderboard.tables import tables

PLANE = "hu-5-wide size=8"


def with_a_twin_of_multiscale(**factors):
    """Its figures in the plane are multiplied by the factors."""
    comparison = Comparison(suite("smoke"))
    comparison.add_stored()
    stored, runs = comparison.methods["multiscale"], []
    for run in stored.runs:
        changes = {key: getattr(run.result, key) * factor for key, factor in factors.items()}
        result = dataclasses.replace(run.result, **(changes if run.case == PLANE else {}))
        runs.append(dataclasses.replace(run, result=result))
    comparison.add(dataclasses.replace(stored, name="twin", runs=runs), NEW)
    return comparison


@pytest.mark.parametrize(("factor", "records"), [(1.0, 0), (0.999, 1)])
def test_a_plan_below_the_stored_upper_end_is_a_new_record(factor, records):
    notes = with_a_twin_of_multiscale(upper_bound=factor).notes()
    assert sum(note.startswith(f"A new record on {PLANE}: twin") for note in notes) == records


def test_a_bracket_wider_than_the_differences_is_named():
    comparison = with_a_twin_of_multiscale(upper_bound=1.0001)
    assert not any("wide, which" in note for note in comparison.notes())
    comparison.bracket_widths[PLANE] = 2e-4
    (note,) = (note for note in comparison.notes() if "wide, which" in note)
    assert "twin" in note
    assert "klalm" not in note


def test_families_and_lower_bounds_are_ranked_and_declining_is_no_failure():
    comparison = with_a_twin_of_multiscale(lower_bound=0.9, upper_bound=1.5)
    stored = comparison.methods["klalm"]
    invalid = [
        dataclasses.replace(run, result=dataclasses.replace(run.result, status=Status.INVALID))
        for run in stored.runs
    ]
    comparison.add(dataclasses.replace(stored, name="broken", runs=invalid), NEW)
    made = tables(comparison)
    assert list(made["lower-bounds"].data.method) == ["multiscale", "twin"]
    places = made["families"].data.set_index(["method", "family"]).place
    assert places["twin", "1D"] == places["multiscale", "1D"]
    assert places["twin", "2D"] > places["klalm", "2D"]
    assert made["families"].shown["2D"]["exact"] == "declined"
    board = made["leaderboard"].data.set_index("method")
    assert (board.problems_solved["exact"], board.problems_declined["exact"]) == (2, 1)
    assert (board.problems_solved["broken"], board.problems_declined["broken"]) == (0, 0)
