import pandas as pd
import pytest

from mmotbench.report.drawing.figures import canvas
from mmotbench.report.drawing.trends import trend
from mmotbench.report.looks import look
from mmotbench.solvers import registry


@pytest.mark.filterwarnings("error")  # such as that the layout has collapsed
def test_one_runaway_trial_moves_neither_the_line_nor_the_axes():
    frame = pd.DataFrame({"n_sites": [90] * 3 + [180] * 3, "err_sce": [1, 2, 3, 1, 2, 1e9]})
    frame = frame.assign(solver="klalm", mode="tuned", status="converged")
    figure, ((axes,),) = canvas(1, 1)
    trend(axes, frame, "n_sites", "err_sce", "solver", {"klalm": look("klalm")})
    figure.draw_without_rendering()
    assert axes.get_ylim()[1] < 5
    assert [list(line.get_ydata().round(9)) for line in axes.lines if line.get_marker() == "o"] == [
        [2, 1.5]
    ]
    assert [len(line.get_xdata()) for line in axes.lines if line.get_marker() == 6] == [1]


def test_solvers_of_one_kind_of_problem_differ_in_marker_and_in_colour():
    two_marginal = {"arbcd", "rbcd", "rbcd-sdb", "log-sinkhorn"}
    for names in (set(registry.names()) - two_marginal, {*two_marginal, "pot-emd", "pot-sinkhorn"}):
        assert len({look(name).marker for name in names}) == len(names)
        assert len({look(name).colour for name in names}) == len(names)
