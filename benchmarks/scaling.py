"""How whole runs on system 1 grow with the number of sites."""

import numpy as np

from .common import solved

SIZES = {"klalm": (60, 120, 240), "s-klalm": (180, 360, 720)}


class Exponents:
    params = (tuple(SIZES),)
    param_names = ("solver",)
    unit = "exponent of K"
    timeout = 300

    def setup(self, solver: str) -> None:
        self.results = [solved("hu-1", size, solver) for size in SIZES[solver]]

    def exponent(self, figure: str) -> float:
        logs = np.log([(one.n_sites, getattr(one, figure)) for one in self.results])
        return float(np.polyfit(*logs.T, 1)[0])

    def track_cpu_seconds(self, solver: str) -> float:
        return self.exponent("cpu_seconds")

    def track_iterations(self, solver: str) -> float:
        return self.exponent("iterations")
