"""How a run shares a limited time between improving its plan, settling it and proving it."""

import math

from mmotbench.solvers.interface import Monitor

# The share of a time limit that is kept for the end: to settle the plan, and to prove a bound.
_KEPT_WITH_PROOF, _KEPT_WITHOUT = 0.3, 0.1


class Budget:
    def __init__(self, monitor: Monitor, with_proof: bool) -> None:
        self._monitor = monitor
        self.is_limited = monitor.seconds_left() < math.inf
        share = _KEPT_WITH_PROOF if with_proof else _KEPT_WITHOUT
        self._kept = share * monitor.seconds_left() if self.is_limited else 0.0

    def must_settle(self) -> bool:
        """Whether only the time that is kept for the end is left."""
        return self._monitor.seconds_left() <= self._kept

    def must_hurry(self) -> bool:
        """Whether half of that is gone too, so that even a round should cut its corners."""
        return self._monitor.seconds_left() <= self._kept / 2
