import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from mmotbench.report.drawing.figures import canvas, log_axis
from mmotbench.report.outputs.shared.comparison import comparison_figure


@pytest.mark.parametrize("decades", [0.8, 1.1, 1.4, 1.7, 2, 3, 6])
def test_the_numbers_under_a_narrow_panel_do_not_touch(decades):
    figure, ((axes,),) = canvas(1, 1)
    figure.set_layout_engine("none")
    axes.set_position([0.2, 0.2, 2.1 / figure.get_figwidth(), 0.6])  # 2.1 inches
    low, high = 9e-4, 9e-4 * 10**decades
    axes.set(xscale="log", xlim=(low, high))
    log_axis(axes.xaxis)
    figure.draw_without_rendering()
    shown = [label for label in axes.get_xticklabels() if low <= label.get_position()[0] <= high]
    boxes = [label.get_window_extent() for label in shown]
    assert len(boxes) >= 2
    assert all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))


def test_the_cross_on_an_invalid_run_is_not_hidden_by_its_point():
    frame = pd.DataFrame({"T": [1, 10], "err_obj": [0.1, 0.01], "status": ["invalid", "converged"]})
    frame = frame.assign(problem="hu-1", n_sites=90, solver="s-klalm", mode="tuned")
    figure = comparison_figure(frame, ["err_obj"], "").figure
    drawing = FigureCanvasAgg(figure)
    drawing.draw()
    red = np.asarray(drawing.buffer_rgba())[::-1, :, 0]
    centres = figure.axes[0].transData.transform(frame[["T", "err_obj"]].to_numpy()).astype(int)
    assert [red[y - 1 : y + 2, x - 1 : x + 2].min() < 100 for x, y in centres] == [True, False]
