"""KLALM on its live entries only, with the iterates of the whole.

KLALM's plans empty quickly, and an entry below e⁻⁴⁵ of its row and column changes no digit of the
others. So the method runs for a stretch on the entries that are above that floor or heading there.
The rest need no work meanwhile: over the stretch, log X changes by row and column terms, minus
Σ_t C_i / μ_t. The gradient C_i is affine in the other plans, so that sum is one gradient, at their
weighted mean. At the end of the stretch it rebuilds every logarithm. If a dropped entry has come
back, the stretch is done again with it.
"""

from collections.abc import Sequence

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.kernels.entries import add_multiple, advance_logs, entries_above
from mmotbench.solvers.blocks.driver import Method
from mmotbench.solvers.blocks.ledger import Ledger
from mmotbench.solvers.blocks.monge import MongeObjective
from mmotbench.solvers.blocks.packed import Packed, worth_packing
from mmotbench.solvers.blocks.plans import LOG_NEGLIGIBLE, LogPlan, Pattern, Plan
from mmotbench.solvers.blocks.subproblem import Scaled

LOG_LIVE = -45.0
LONGEST_STRETCH = 128
_FIRST_STRETCH = 8  # the first iterations move too much for dropping to pay
# Entries that swing up and down defeat the lookahead. So each surprise lowers the floor, and each
# quiet stretch raises it again.
_DEEPEN, _RELAX = 2.0, 0.95
_LOOKAHEAD = 1.5  # stretches for which a rising entry is followed ahead
_WORTH_PACKING = 6  # iterations
_WORTH_DROPPING = 0.3  # a full pattern runs on BLAS, so above this live fraction it is faster


class LiveEntries:
    """Swaps the plans of `method`, and `log_plans` beside them, for their live parts."""

    def __init__(self, method: Method, objective: MongeObjective, log_plans: list[LogPlan]) -> None:
        self._method, self._objective = method, objective
        self._log_plans = log_plans
        self._blocks = range(len(log_plans))
        self._log_masses = [
            [np.log(masses) for masses in method.objective.marginals(block)]
            for block in self._blocks
        ]
        self._floor = LOG_LIVE
        self.packed: Packed | None = None
        self.restart(0)

    def restart(self, iteration: int) -> None:
        """Take the present log plans as whole, and run a first stretch on all their entries."""
        self._others = self._method.plans[0]
        self._checkpoint(iteration)
        self._open([None for _ in self._blocks], _FIRST_STRETCH, pack=False)
        self.in_first_stretch = True

    def last_whole(self) -> tuple[int, list[LogPlan], list[Floats | None]]:
        """The iteration at which this stretch began, with all its logarithms and its duals."""
        return self._begin, list(self._whole), list(self._duals)

    def iterate(self) -> tuple[int, float]:
        """Step as many blocks as a packed stretch can: their number, and their changes' sum."""
        if self.packed is None:
            return 0, 0.0
        blocks, change = self.packed.iterate()
        if blocks < len(self._blocks):
            self.unpack()
        return blocks, change

    def unpack(self) -> None:
        """Go on with the stretch step by step."""
        if self.packed is not None:
            self._ledgers, self.packed = self.packed.unpack(), None

    def gradient(self, block: int, plans: Sequence[Plan], entries: Pattern) -> Floats:
        """The objective's, remembering the other plans for `record`."""
        self._others = self._objective.others(block, plans)
        return self._objective.gradient_given(self._others, entries)

    def record(self, block: int, weight: float, scaled: Scaled) -> None:
        if self._live[block] is not None:
            self._ledgers[block].record(self._others, weight, scaled)

    def settle(self, iterations: int, final: bool) -> int:
        """End the stretch if it is due or `final`. Returns the iteration that now stands."""
        if iterations < self._end and not final:
            return iterations
        self.unpack()
        done = iterations - self._begin
        rebuilt = [self._rebuilt(block, done) for block in self._blocks]
        if any(self._came_back(block, rebuilt[block]) for block in self._blocks):
            self._method.counts["redone_stretches"] += 1
            self._method.counts["redone_iterations"] += done
            self._method.duals[:] = self._duals
            self._floor *= _DEEPEN
            wider = [self._widened(block, rebuilt[block]) for block in self._blocks]
            self._open(wider, max(done // 2, 1))
            return self._begin
        if final:
            self._log_plans[:] = rebuilt
            self._method.plans[:] = [whole.plan() for whole in rebuilt]
            return iterations

        self._floor = min(self._floor * _RELAX, LOG_LIVE)
        length = min(2 * self._length, iterations // 4 + 1, LONGEST_STRETCH)
        lookahead = _LOOKAHEAD * length / done
        live = [
            self._above(block, rebuilt[block], self._floor, lookahead) for block in self._blocks
        ]
        self._log_plans[:] = rebuilt
        self._checkpoint(iterations)
        self._open(live, length)
        self.in_first_stretch = False
        return iterations

    def _checkpoint(self, iteration: int) -> None:
        self._begin = iteration
        self._whole = list(self._log_plans)
        self._duals = list(self._method.duals)

    def _open(self, live: Sequence[Indices | None], length: int, pack: bool = True) -> None:
        """Begin a stretch at the checkpoint, on the positions `live` (None for all)."""
        self._length, self._end = length, self._begin + length
        self._ledgers = [Ledger.empty(whole.pattern.shape) for whole in self._whole]
        self._live = list(live)
        for block, whole in enumerate(self._whole):
            positions = live[block]
            most = len(whole.pattern) * (_WORTH_DROPPING if whole.pattern.is_full else 0.9)
            if positions is None or len(positions) > most:
                self._live[block], part = None, whole
            else:
                part = whole.subset(positions)
            current = self._method.plans[block]
            if part is not self._log_plans[block] or part.pattern is not current.pattern:
                self._log_plans[block], self._method.plans[block] = part, part.plan()
        patterns = [part.pattern for part in self._log_plans]
        if pack and length >= _WORTH_PACKING and worth_packing(self._objective, patterns):
            self.packed = Packed(self._method, self._objective, self._log_plans)

    def _rebuilt(self, block: int, iterations: int) -> LogPlan:
        live, ledger, whole = self._live[block], self._ledgers[block], self._whole[block]
        if live is None or ledger.others is None:
            return self._log_plans[block]
        mean = Plan(ledger.others.pattern, ledger.others.values / ledger.step)
        logs = self._objective.gradient_given(mean, whole.pattern)
        advance_logs(
            whole.pattern.starts,
            whole.pattern.columns,
            whole.logs,
            logs,
            ledger.step,
            ledger.row_shift,
            ledger.col_shift,
        )
        if whole.boost is not None:
            add_multiple(logs, whole.boost, iterations)
        logs[live] = self._log_plans[block].logs
        return LogPlan(whole.pattern, logs, whole.boost)

    def _above(self, block: int, rebuilt: LogPlan, floor: float, lookahead: float = 0) -> Indices:
        log_rows, log_cols = self._log_masses[block]
        return entries_above(
            rebuilt.pattern.starts,
            rebuilt.pattern.columns,
            rebuilt.logs,
            self._whole[block].logs,
            lookahead,
            log_rows + floor,
            log_cols + floor,
        )

    def _came_back(self, block: int, rebuilt: LogPlan) -> bool:
        live = self._live[block]
        if live is None:
            return False
        if self._overflowed(block):
            return True
        significant = self._above(block, rebuilt, LOG_NEGLIGIBLE)
        nearest = live.take(live.searchsorted(significant), mode="clip")
        return bool((nearest != significant).any())

    def _widened(self, block: int, rebuilt: LogPlan) -> Indices | None:
        live = self._live[block]
        if live is None or self._overflowed(block):
            return None
        return np.union1d(live, self._above(block, rebuilt, self._floor))

    def _overflowed(self, block: int) -> bool:
        """Then the ledger cannot say which entries were missed, so all must be tried."""
        return not np.isfinite(self._ledgers[block].row_shift).all()
