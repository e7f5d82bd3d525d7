"""The tuned solvers follow the plain transcription, iterate by iterate."""

import itertools

import numpy as np
import pytest

import mmotbench
from mmotbench.kernels import sliced
from mmotbench.solvers import registry
from mmotbench.solvers.hu import s_eralm, s_klalm, sampling
from mmotbench.solvers.hu.live import stretches as live
from mmotbench.solvers.interface import Monitor
from tests import transcription
from tests.oracles import dense_plans, random_problem

FIRST_WEIGHT = 10.0
PROBLEMS = {
    "three electrons": mmotbench.problem("hu-2", size=48),
    "five electrons": mmotbench.problem("hu-4", size=30, electrons=5),
    "unequal masses in 2D": random_problem(1, 30, 3, dimension=2, unevenness=0.3),
}


class Recorder(Monitor):
    def __init__(self, problem):
        self.problem, self.iterates = problem, {}

    def iterate(self, iteration, change, solution):
        self.iterates[iteration] = dense_plans(self.problem, solution())


def run(problem, name, iterations, **options):
    """The solver's iterates, its outcome, and the start that it drew."""
    solver, recorder = registry.solver(name), Recorder(problem)
    solver.prepare()
    fixed = {"first_weight": FIRST_WEIGHT, "start": "normalised", "tol": 0}
    chosen = solver.options.parse(fixed | {"max_iterations": iterations} | options)
    outcome = solver.solve(problem, chosen, np.random.default_rng(0), recorder)
    size, masses = problem.n_sites, problem.masses
    start = np.random.default_rng(0).random((problem.electrons - 1, size, size)) * masses
    start *= masses[:, None] / start.sum(axis=2, keepdims=True)
    return np.array([recorder.iterates[t + 1] for t in range(iterations)]), outcome, start


def largest_difference(problem, iterates, expected):
    plain = np.array(list(itertools.islice(expected, len(iterates))))
    return np.abs((iterates - plain) / problem.masses[:, None]).max()


@pytest.fixture
def replay(monkeypatch):
    """A `draw` that gives the transcription the solver's own samples.

    Where the solver's p* is not the transcription's, it must be that of a repair, which is 1.
    """
    samples = []

    def recording(method, block):
        samples.append(sampling.sample_entries(method, block))
        return samples[-1]

    def draw(p_star):
        sample = samples.pop(0)
        mask = np.zeros(p_star.shape, dtype=bool)
        mask[sample.entries.rows(), sample.entries.columns] = True
        repaired = ~np.isclose(np.exp(sample.log_probabilities), p_star[mask], rtol=1e-6, atol=0)
        p_star[mask] = np.where(repaired, 1, p_star[mask])
        draw.repaired += repaired.sum()
        return mask

    draw.repaired = 0
    for module in (s_eralm, s_klalm):
        monkeypatch.setattr(module, "sample_entries", recording)
    return draw


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_eralm(problem):
    iterates, _, start = run(problem, "eralm", 60)
    expected = transcription.eralm(problem.points, problem.masses, start, FIRST_WEIGHT)
    assert largest_difference(problem, iterates, expected) < 1e-9


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_s_eralm(problem, replay):
    iterates, outcome, start = run(problem, "s-eralm", 40, samples=600)
    expected = transcription.eralm(problem.points, problem.masses, start, FIRST_WEIGHT, 600, replay)
    assert largest_difference(problem, iterates, expected) < 1e-8
    assert replay.repaired == outcome.counts["repaired_entries"]


@pytest.mark.parametrize("live_entries", [True, False])
@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_klalm(problem, live_entries):
    iterates, _, start = run(problem, "klalm", 300, live_entries=live_entries)
    expected = transcription.klalm(problem.points, problem.masses, start, FIRST_WEIGHT)
    assert largest_difference(problem, iterates, expected) < 1e-7


def test_klalm_across_a_stretch_in_which_a_dropped_entry_comes_back(monkeypatch):
    problem = PROBLEMS["three electrons"]
    monkeypatch.setattr(live, "_LOOKAHEAD", 0.0)  # so that every return is a surprise
    iterates, outcome, start = run(problem, "klalm", 400)
    assert outcome.counts["redone_stretches"] > 0
    expected = list(
        itertools.islice(
            transcription.klalm(problem.points, problem.masses, start, FIRST_WEIGHT), 400
        )
    )
    assert largest_difference(problem, iterates, expected) < 1e-7

    # The same run goes astray if nothing is redone, so the entries that came back did matter.
    monkeypatch.setattr(live.LiveEntries, "_came_back", lambda *_: False)
    careless, _, _ = run(problem, "klalm", 330)
    assert largest_difference(problem, careless, expected) > 1e-3


@pytest.mark.parametrize("live_entries", [True, False])
@pytest.mark.parametrize(("t_hat", "divide"), [(0, "always"), (0, "once"), (25, "always")])
@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_s_klalm(problem, t_hat, divide, live_entries, replay):
    options = {"sampling_iteration": t_hat, "divide": divide, "live_entries": live_entries}
    iterates, outcome, start = run(problem, "s-klalm", 120, samples=600, **options)
    expected = transcription.klalm(
        problem.points, problem.masses, start, FIRST_WEIGHT, 600, replay, t_hat, divide == "once"
    )
    assert largest_difference(problem, iterates, expected) < 1e-7
    assert replay.repaired == outcome.counts["repaired_entries"]


@pytest.fixture
def packed_steps(monkeypatch):
    """The number of blocks that each packed iteration stepped."""
    steps, iterate = [], sliced.iterate

    def counting(*arguments):
        steps.append(iterate(*arguments))
        return steps[-1]

    monkeypatch.setattr(sliced, "iterate", counting)
    return steps


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (mmotbench.problem("hu-1", size=31), {"gauge": "raw"}),
        (mmotbench.problem("hu-1", size=31), {"gauge": "centred", "max_sweeps": 3}),
        (mmotbench.problem("hu-1", size=30), {"weight": 0.3, "penalty_form": "slides"}),
        (mmotbench.problem("gencol-ten", size=21, electrons=4), {}),
        (random_problem(2, 22, 2, dimension=3, unevenness=0.3), {"weight_scale": 30}),
    ],
)
def test_packed_stretches_have_the_iterates_of_the_papers_mode(problem, options, packed_steps):
    plain, expected, _ = run(problem, "klalm", 80, live_entries=False, **options)
    assert not packed_steps
    iterates, outcome, _ = run(problem, "klalm", 80, **options)
    assert len(packed_steps) > 40
    assert largest_difference(problem, iterates, plain) < 1e-7
    np.testing.assert_allclose(outcome.solution.potential, expected.solution.potential, atol=1e-6)


@pytest.mark.parametrize("blocks", [0, 1, 3])
def test_a_packed_stretch_that_stops_midway_goes_on_unpacked(blocks, monkeypatch):
    problem, iterate, calls = PROBLEMS["five electrons"], sliced.iterate, itertools.count(1)

    def stopping(*arguments):
        *before, state, scratch = arguments
        state = sliced.State(*state)
        duals = state.duals if next(calls) % 5 else state.duals[:blocks]
        return iterate(*before, tuple(state._replace(duals=duals)), scratch)

    monkeypatch.setattr(sliced, "iterate", stopping)
    iterates, _, start = run(problem, "klalm", 200)
    assert next(calls) > 20
    expected = transcription.klalm(problem.points, problem.masses, start, FIRST_WEIGHT)
    assert largest_difference(problem, iterates, expected) < 1e-7


def test_scalings_beyond_the_safe_range_leave_the_packed_stretch(packed_steps):
    problem, options = random_problem(3, 20, 3, dimension=2, unevenness=0.3), {"weight": 1e-3}
    plain, _, _ = run(problem, "klalm", 40, live_entries=False, **options)
    iterates, _, _ = run(problem, "klalm", 40, **options)
    assert any(blocks < 2 for blocks, _ in packed_steps)
    assert largest_difference(problem, iterates, plain) < 1e-6
