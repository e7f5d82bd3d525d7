"""What a run's trace says about how it converged."""

import numpy as np
import pandas as pd

from mmotbench.runs.trace import OPTIMAL


def to_the_optimum(frame: pd.DataFrame, traces: pd.DataFrame) -> pd.DataFrame:
    """GenCol's runs, with their counts when they first were optimal, or NaN if they never were."""
    reached = traces[traces.err_obj <= OPTIMAL].groupby("key").first()
    return frame.assign(
        iterations=frame.key.map(reached.iteration),
        samples=frame.key.map(reached.samples),
        unaided=frame.key.map(reached.stalls) == 0,
    )


def linearity(trace: pd.DataFrame) -> float:
    """R² of log err_obj against the iteration, until the optimum: 1 is exponential decay."""
    before = trace[trace.err_obj > OPTIMAL]
    if len(before) < 3:
        return np.nan
    evenly = np.linspace(before.iteration.min(), before.iteration.max(), 200)
    logs = np.interp(evenly, before.iteration, np.log(before.err_obj))
    return float(np.corrcoef(evenly, logs)[0, 1] ** 2)


def time_to_reach(trace: pd.DataFrame, err_obj: float, clock: str = "cpu_seconds") -> float:
    """The CPU seconds after which the run first has this error. NaN if it never does."""
    return float(trace[clock][trace.err_obj <= err_obj].min())
