import itertools

import pytest

from mmotbench.report.drawing.figures import canvas, log_axis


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
