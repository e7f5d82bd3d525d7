"""What each problem's excesses are over, and how sure that is."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mmotbench.analysis.ranking import BEST, energy_of
from mmotbench.comparing.suites import Suite
from mmotbench.records.baselines import Baseline
from mmotbench.records.record import Result
from mmotbench.scoring.kinds import scorer_for

CLOSED_FORM, SIMPLEX = "the optimum, in closed form", "the optimum, by the network simplex"
STORED_PLAN, GIVEN, FOUND = "the best known plan, stored", "your reference", "the best plan here"


def best_known(suite: Suite, methods: Mapping[str, Baseline]) -> pd.DataFrame:
    """A row a problem, by its case.

    `known` is what stood before these runs, and `energy` the lower of that and their best plan.
    A problem is `ranked` unless it has a closed form and others have none.
    """
    results: dict[str, list[tuple[str, Result]]] = {case: [] for case in suite.problems}
    for name, baseline in methods.items():
        for run in baseline.runs:
            results[run.case].append((name, run.result))
    frame = pd.DataFrame([_row(suite, case, results[case]) for case in suite.problems])
    return frame.assign(ranked=~frame.closed_form | frame.closed_form.all()).set_index("case")


def _row(suite: Suite, case: str, results: list[tuple[str, Result]]) -> dict[str, object]:
    problem = suite.built[case]
    scorer = scorer_for(problem)
    closed, stored_bound = scorer.has_closed_form, scorer.stored_lower_bound()
    if case in suite.references:
        known, source = suite.references[case], GIVEN
    elif (optimum := scorer.discrete_optimum()) is None:
        known, source = np.inf, FOUND
    else:
        known, source = optimum, CLOSED_FORM if closed else STORED_PLAN if stored_bound else SIMPLEX

    energy, finder, proven = known, "", source in (CLOSED_FORM, SIMPLEX)
    plans = [(found, name) for name, result in results if (found := energy_of(result)) is not None]
    # Within `BEST` of the known energy, a plan is that energy again.
    if plans and not proven and min(plans)[0] < known * (1 - BEST):
        (energy, finder), source = min(plans), FOUND
    if energy == np.inf:
        energy, source = np.nan, "no method has a plan"

    bounds = [result.lower_bound for _, result in results if result.lower_bound is not None]
    bounds += [stored_bound] if stored_bound else []
    lower = energy if proven else max(bounds, default=np.nan)
    return {
        "case": case,
        "n_sites": problem.n_sites,
        "electrons": problem.electrons,
        "energy": energy,
        "source": source,
        "finder": finder,
        "known": known if known < np.inf else np.nan,
        "lower_bound": lower,
        "width": 0.0 if proven else np.clip(1 - lower / energy, 0, None) if energy else np.nan,
        "closed_form": closed,
    }
