"""A released import path. It is now `report.drawing.figures`."""

from mmotbench.report.drawing.figures import *
from mmotbench.report.drawing.trends import three_panels
