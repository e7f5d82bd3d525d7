import numpy as np
import pandas as pd
import pytest

from mmotbench.analysis.claims import judge
from mmotbench.analysis.convergence import linearity
from mmotbench.locations import CLAIMS
from mmotbench.runs.documents import load_document
from mmotbench.runs.experiments import load_experiments

LESS = {"published": "less", "less": {"figure": "y", "left": "side == 'a'", "right": "side == 'b'"}}


def runs(a, b, **columns):
    return pd.DataFrame({"side": ["a"] * len(a) + ["b"] * len(b), "y": [*a, *b], **columns})


@pytest.mark.parametrize(
    ("a", "b", "verdict"),
    [
        ([1, 1.1, 0.9], [2, 2.1, 1.9], "reproduced"),
        ([2, 2.1, 1.9], [1, 1.1, 0.9], "differs"),
        ([0.3, 1, 3], [0.6, 2, 6], "undecided"),
        ([0, 0, 0], [2, 2.1, 1.9], "reproduced"),
        ([1e-16, 2e-16], [1e-14, 2e-14], "undecided"),
        ([1], [100], "undecided"),
        ([1, 1, 1], [], "undecided"),
    ],
)
def test_an_ordering_must_be_clear_of_the_spread(a, b, verdict):
    assert judge(LESS, runs(a, b)).verdict == verdict


def test_a_verdict_says_if_it_rests_on_invalid_plans():
    assert "invalid" in judge(LESS, runs([1, 1.1], [5, 5.1], status="invalid")).reason


def test_one_case_the_other_way_decides_against_a_claim():
    frame = pd.concat([runs([1, 1.1], [5, 5.1], case=1), runs([5, 5.1], [1, 1.1], case=2)])
    assert judge(LESS | {"each": ["case"]}, frame).verdict == "differs"


@pytest.mark.parametrize(
    ("mean", "spread", "verdict"),
    [(1.9, 0.1, "reproduced"), (0.3, 0.01, "better"), (3, 0.1, "differs"), (2.2, 1, "undecided")],
)
def test_a_value_against_its_published_one(mean, spread, verdict):
    table = pd.DataFrame({"y": [mean], "y_sd": spread, "y_published": 1.0, "trials": 3})
    claim = {"near": {"figure": "y", "factor": 2, "lower_is_better": True}}
    assert judge(claim, table).verdict == verdict
    assert judge(claim | {"needs": "trials > 3"}, table).verdict == "undecided"


def test_a_cost_is_stated_only_where_runs_are_lacking():
    table = pd.DataFrame({"y": [4], "y_published": 4, "K": 90})
    claim = {"near": {"figure": "y", "factor": 2}, "cost": "an hour"}
    assert "an hour" not in judge(claim, table).reason
    for lacking in ({"needs": "K > 90"}, {"rows": "K > 90"}):
        assert judge(claim | lacking, table).reason.endswith("Estimated cost: an hour.")


def test_lower_is_not_better_unless_the_claim_says_so():
    table = pd.DataFrame({"y": [3], "y_published": 4})
    assert judge({"near": {"figure": "y", "plus_minus": 0}}, table).verdict == "differs"


def test_trends_ratios_and_conditions():
    frame = pd.concat([runs([1, 1.1], [4, 4.1], x=1), runs([8, 8.1], [9, 9.1], x=2)])
    trend = LESS["less"] | {"along": "x"}
    assert judge({"published": "", "rises": trend}, frame).verdict == "reproduced"
    assert judge({"published": "", "falls": trend}, frame).verdict == "differs"
    ratio = {
        "published": "",
        "rows": "x == 1",
        "ratio": LESS["less"] | {"target": 0.25, "factor": 1.2},
    }
    assert judge(ratio, frame).verdict == "reproduced"
    assert judge({"published": "", "holds": "y < 9", "show": "y"}, frame).verdict == "differs"
    assert judge({"published": "", "holds": "y < 10", "show": "y"}, frame).verdict == "reproduced"


def test_linearity_tells_exponential_decay_from_a_power():
    t = np.geomspace(1, 1e4, 200)
    assert linearity(pd.DataFrame({"iteration": t, "err_obj": np.exp(-t / 1e3)})) == pytest.approx(
        1
    )
    assert linearity(pd.DataFrame({"iteration": t, "err_obj": 1 / t})) < 0.8


def test_every_claim_names_data_that_an_experiment_makes():
    experiments = load_experiments()
    known = {f"{kind}/{name}" for name in experiments for kind in ("runs", "levels")}
    known |= {f"tables/{table}" for one in experiments.values() for table in one.tables}
    claims = [
        claim for path in CLAIMS.iterdir() for claim in load_document(path, "claims")["claims"]
    ]
    assert len(claims) > 50
    assert {claim["data"] for claim in claims} <= known
