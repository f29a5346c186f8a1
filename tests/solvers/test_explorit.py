from hashlib import sha256

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import rosen

from bbob_arena.driver.plan import make_plan
from bbob_arena.solvers import explorit, random_search
from bbob_arena.solvers.explorit.memory import Memory, RecentCells, RunningQuantile
from bbob_arena.suites import InputError
from support import solve, sphere

references = st.sampled_from(["M", "P1", "P2"])
quantiles = st.sampled_from([0.125, 0.25, 0.5, 0.75])  # with whole values, these round nowhere
samples = st.lists(st.integers(-20, 20).map(float), min_size=2, max_size=40)


@pytest.mark.parametrize(
    ("k", "v", "g", "moved"),
    [
        (8, 1, 0, 9),
        (8, -1, 0, 7),
        (8, 0, 0.7, 8),
        (8, 1, 0.5, 15),  # 8 + 1 + 0.5·12
        (8, -1, 0.3, 5),  # 8 - (1 + 0.3·6), rounded
        (8, 1, 1, 21),
        (8, -1, 1, 1),
        (21, 1, 0.5, 21),
        (1, -1, 0.5, 1),
    ],
)
def test_steps_worked_from_algorithm_1(k, v, g, moved):
    assert explorit.step(np.array([k]), np.array([v]), np.array([g]), 21) == [moved]


@given(n=st.integers(2, 255), move=st.sampled_from(["one", "all"]), data=st.data())
def test_exploitation_reaches_the_neighbours_and_exploration_stays_on_the_grid(n, move, data):
    k = data.draw(st.lists(st.integers(1, n), min_size=2, max_size=2))
    entities, rng = [(0.0, bytes(k))] * 300, np.random.default_rng(1)
    near, far = ([tuple(x) for x in explorit.moves(entities, c, n, move, rng)] for c in (0, 1))
    assert len(near) == len(far) == (300 if move == "all" else 600)
    steps = [(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if move == "all" or not i * j]
    assert set(near) == {tuple(np.clip(np.add(k, step), 1, n)) for step in steps}
    assert 1 <= np.min(far) <= np.max(far) <= n
    assert np.ptp(far, axis=0).min() >= 0.8 * (n - 1)


def test_centres_and_the_transfer_of_focus():
    space = explorit.Space(np.array([0.0, -10.0]), np.array([4.0, 10.0]), 4)
    assert space.centres([bytes([1, 4])]).tolist() == [[0.5, 7.5]]
    inner = space.around([(0.0, bytes([2, 4])), (1.0, bytes([3, 4]))])
    assert (inner.lower.tolist(), inner.upper.tolist()) == ([1, 5], [3, 10])
    assert inner.centres([bytes([1, 4])]).tolist() == [[1.25, 9.375]]


@given(values=samples, quantile=quantiles)
def test_the_running_quantile_is_numpys(values, quantile):
    running = RunningQuantile(quantile, values[0])
    for count, value in enumerate(values[1:], 2):
        assert running.add(value) == np.quantile(values[:count], quantile)


@settings(max_examples=100)
@given(values=samples, quantile=quantiles, join=references, drop=references, promote=references)
def test_the_memories_are_the_plain_sets_of_algorithm_1(values, quantile, join, drop, promote):
    first, *later = [(value, bytes([i])) for i, value in enumerate(values)]
    memory = Memory(first, quantile, join, drop, promote)
    sets = {name: {first} for name in ("M", "P1", "P2")}

    def bar(name):
        return np.quantile([value for value, _ in sets[name]], quantile)

    for entity in later:
        if entity[0] < bar(join):
            sets["P2"].add(entity)
        sets["M"].add(entity)
        poor, best = bar(drop), min(sets["P1"])
        sets["P1"] = {e for e in sets["P1"] if e[0] <= poor} | {best}
        good = bar(promote)
        sets["P1"] |= {e for e in sets["P2"] if e[0] < good}

        memory.add(*entity)
        assert (memory.P1, sorted(memory.P2)) == (sorted(sets["P1"]), sorted(sets["P2"]))
        assert memory.Q["M"] - memory.best == bar("M") - min(sets["M"])[0]


def test_a_cell_is_novel_once_even_before_it_is_added():
    memory = Memory((0.0, b"a"), 0.5, "M", "P1", "P2")
    assert list(memory.novel([b"b", b"a", b"c", b"b"])) == [b"b", b"c"]


def energy_after(qualities, income="gain", leave="either"):
    """Windows of 6 and 3 steps, e_tol = 1 and t_tol = 1. The focus's first entity is a step."""
    energy = explorit.Energy(6, 3, 1.0, 1, income, leave)
    energy.refocus(0.0)
    for quality in qualities:
        energy.earn(best=0.0, bar=quality)
    return energy


@pytest.mark.parametrize(
    ("income", "incomes"), [("fall", [4, 0, 1]), ("gain", [2, 3, -1]), ("remainder", [2, 3, 1])]
)
def test_incomes(income, incomes):
    energy = explorit.Energy(6, 3, 1.0, 1, income, "both")
    energy.refocus(10.0)
    for best, bar in [(6, 8), (6, 11), (5, 9)]:  # qualities of 2, 5 and 4
        energy.earn(best, bar)
    assert list(reversed(energy.incomes)) == [0, *incomes]


def test_a_focus_that_starts_at_infinity_earns_from_its_first_finite_value_on():
    energy = explorit.Energy(6, 3, 1.0, 1, "fall", "both")
    energy.refocus(np.inf)
    for best in (np.inf, 7.0, 4.0):
        energy.earn(best, np.inf)
    assert list(reversed(energy.incomes)) == [0, 0, 0, 3]


def test_a_focus_ends_with_the_cell_that_fails_its_tests_or_with_that_round():
    def first_focus(test):
        options = {"lower": -10.5, "upper": 10.5, "move": "one", "test": test}
        _, objective = solve(explorit.fmin, lambda x: 1.0, 40, 1000, leave="either", **options)
        return (np.array(objective.points) % 1 == 0).all(axis=1).argmin()

    assert first_focus("cell") == 7  # the first cell, and one more without income than t_tol
    assert first_focus("round") > 40


FIRST_RELEASE = {"promote": "P1", "income": "gain", "leave": "either", "test": "round"}
READING_A = {"move": "one", "join": "P1", "income": "remainder", "energy_tolerance": 1e-6}


@pytest.mark.parametrize(
    ("options", "evaluations", "sum_of_points"),
    [
        ({}, 152, 122.47057553179987),
        (READING_A | {"leave": "both"}, 1500, 340.1900442716764),
        ({"leave": "both", "promote": "P2"}, 1500, 2305.9863945578218),
    ],
)
def test_options_give_the_runs_recorded_from_revision_1(options, evaluations, sum_of_points):
    result, objective = solve(
        explorit.fmin, rosen, 3, 1500, restarts=False, **FIRST_RELEASE | options
    )
    assert result.nfev == evaluations
    assert np.sum(objective.points) == pytest.approx(sum_of_points, rel=1e-12)


@pytest.mark.parametrize(
    ("dimension", "budget", "options", "digest"),
    [
        (2, 500, {}, "9a97288e670b"),
        (40, 4000, {}, "6590824369d9"),
        (1000, 3000, {}, "326e47f53e70"),
        (10, 1500, {"move": "one", "drop": "M"}, "dbb0ec7e6f17"),
        (10, 1500, {"income": "gain", "promote": "M"}, "34a672686a4f"),
        (10, 1500, {"leave": "either", "time_tolerance": 50}, "89bf9abe51c2"),
        (10, 1500, {"test": "round", "join": "P2", "drop": "P2"}, "5f242487991f"),
    ],
)
def test_without_restarts_it_has_the_very_points_of_revision_2(dimension, budget, options, digest):
    def stairs(x):  # whole values, which no processor rounds in its own way
        return float(np.abs(np.floor(64 * x) - np.arange(dimension) % 100).sum())

    options = options or {"reading": "B"}  # an open point alone changes B
    _, objective = solve(explorit.fmin, stairs, dimension, budget, restarts=False, **options)
    assert sha256(np.array(objective.points)).hexdigest()[:12] == digest


def test_restarts_go_on_from_where_it_starved_and_beat_random_search():
    once, first = solve(explorit.fmin, sphere, 3, 3000, restarts=False)
    again, whole = solve(explorit.fmin, sphere, 3, 3000)
    assert (once.stop, again.stop, again.nfev) == ("starved", "budget", 3000)
    assert np.array_equal(whole.points[: once.nfev], first.points)

    ours, chance = (
        np.median([solve(fmin, sphere, 3, 3000, rng=seed)[0].fun for seed in range(5)])
        for fmin in (explorit.fmin, random_search.fmin)
    )
    assert ours < chance / 10


@given(
    income=st.sampled_from(["fall", "gain", "remainder"]),
    leave=st.sampled_from(["either", "both"]),
    time_tolerance=st.integers(0, 9),
    steps=st.lists(st.tuples(st.sampled_from([0, 0, 0, 1, 9]), st.integers(0, 30)), min_size=40),
)
def test_a_focus_never_ends_within_its_sure_steps(income, leave, time_tolerance, steps):
    energy = explorit.Energy(20, 10, 0.5, time_tolerance, income, leave)
    energy.refocus(0.0)
    promised = 0
    for fall, quality in steps:
        if not energy.can_search():
            assert not promised
            break
        promised = max(promised, energy.sure_steps()) - 1
        energy.earn(energy.best - fall, energy.best - fall + quality)


def test_one_income_assures_whole_batches_until_it_is_about_to_leave_the_window():
    energy = explorit.Energy(400, 200, 1.0, 5, "fall", "both")
    energy.refocus(200.0)
    batches = []
    while energy.can_search():
        batches.append(energy.sure_steps())
        for _ in range(batches[-1]):
            energy.earn(0.0, 0.0)
    assert batches == [64, 64, 64, 8, 1]


@pytest.mark.parametrize(
    ("qualities", "either", "both", "alive"),
    [
        ([0], True, True, True),  # too young to judge
        ([1, 2, 3], True, True, True),  # a mean income of exactly e_tol
        ([1, 2, 2.5], False, True, True),  # too little
        ([9, 9], True, True, True),  # t_tol steps without income
        ([9, 9, 9], False, True, True),  # and one more
        ([6, 6, 6, 6, 6], False, False, True),
        ([5, 5, 5, 5, 5], False, False, False),
    ],
)
def test_when_the_organism_searches_and_lives(qualities, either, both, alive):
    assert energy_after(qualities).can_search() == either
    assert energy_after(qualities, leave="both").can_search() == both
    assert energy_after(qualities).alive() == alive


def test_evaluates_each_centre_once_and_then_looks_within_the_box_of_its_valuable_cells():
    options = {"lower": -10.5, "upper": 10.5, "reading": "B", "restarts": False}
    _, objective = solve(explorit.fmin, sphere, 2, 1000, **options)
    points = np.array(objective.points)  # the first centres are whole numbers
    coarse, fine = np.split(points, [(points % 1 == 0).all(axis=1).argmin()])
    assert len(np.unique(coarse, axis=0)) == len(coarse) > 5
    assert len(fine) > 5

    first, *later = [(sphere(x), bytes((x + 11).astype(int).tolist())) for x in coarse]
    memory = Memory(first, 0.5, "M", "P1", "P2")
    for entity in later:
        memory.add(*entity)
    valuable = explorit.orders([cell for _, cell in memory.P1]) - 11.0
    assert np.ptp(valuable, axis=0).max() < 10
    assert np.all((valuable.min(axis=0) - 0.5 < fine) & (fine < valuable.max(axis=0) + 0.5))


@pytest.mark.parametrize("reading", "BC")
@pytest.mark.parametrize("space_size", ["sum", "product"])
def test_starves_on_a_plateau_even_when_no_cell_is_new(reading, space_size):
    options = {"cells": 2, "reading": reading, "space_size": space_size, "restarts": False}
    result, _ = solve(explorit.fmin, lambda x: 1.0, 1, 1000, **options)
    assert result.stop == "starved"
    assert result.nfev <= 2


@pytest.mark.parametrize(
    "options", [{}, {"reading": "B"}, {"move": "one"}, {"space_size": "product"}]
)
def test_runs_in_1000_dimensions(options):
    result, objective = solve(explorit.fmin, sphere, 1000, 2500, **options)
    assert result.nfev == len({x.tobytes() for x in objective.points}) == 2500
    assert result.fun < objective.values[0]


def test_refuses_a_focus_window_that_is_not_the_shorter():
    with pytest.raises(InputError, match="focus_window must be below life_window"):
        solve(explorit.fmin, sphere, 2, 10, focus_window=0.4)


SPELT_OUT = "move=one,join=P1,promote=P1,income=remainder,test=round,energy_tolerance=1e-6"


def points_of(**options):
    return np.array(solve(explorit.fmin, rosen, 3, 600, **options)[1].points).tobytes()


def test_the_named_readings_are_their_open_points():
    spelt_out = READING_A | {"promote": "P1", "test": "round"}
    assert points_of(reading="A") == points_of(**spelt_out)
    assert points_of(reading="A", move="all") == points_of(**spelt_out | {"move": "all"})
    assert points_of(reading="B") == points_of(move="all") == points_of(energy_tolerance=1e-3)
    assert points_of(reading="C") == points_of() == points_of(cells=21) != points_of(reading="B")


def test_specs_share_their_trials_only_if_they_have_the_same_points():
    groups = [
        ["", ",reading=C", ",cells=21", ",reading=C,energy_tolerance=0.001"],
        [",reading=B", ",move=all", ",quantile=0.5"],
        [",move=one", ",reading=B,move=one"],
        [",reading=A", ",reading=A,move=one", f",{SPELT_OUT}"],
        [",reading=A,move=all"],
        [",reading=C,energy_tolerance=0.01"],
        [",energy_tolerance=0.01"],
    ]
    keys = []
    for group in groups:
        labels = make_plan([f"explorit{options}" for options in group], baseline=False).labels
        assert len({label.key for label in labels}) == 1
        keys.append(labels[0].key)
        reading = explorit.fmin.settings(labels[0].options)["reading"]
        assert f"reading={reading}" in "".join(group) or group == [",energy_tolerance=0.01"]
    assert len(set(keys)) == len(groups)


def test_reading_c_refuses_an_option_that_would_do_nothing():
    with pytest.raises(InputError, match="explorit: reading C has no use for quantile"):
        make_plan("explorit,reading=C,quantile=0.3")


@given(seed=st.integers(0, 999), dimension=st.integers(1, 5))
def test_reading_c_moves_its_best_cell_along_one_axis_and_then_searches_within_it(seed, dimension):
    options = {"lower": -10.5, "upper": 10.5, "restarts": False, "rng": seed}
    _, objective = solve(explorit.fmin, sphere, dimension, 2000, **options)
    points = np.array(objective.points)  # the first centres are whole numbers
    best, seen = points[0], {points[0].tobytes()}
    for place, x in enumerate(points[1:], 1):
        if (x % 1).any():
            assert np.abs(points[place:] - best).max() < 0.5
            break
        if x.tobytes() in seen:  # the next grid starts at its very centre
            assert np.array_equal(x, best)
            break
        assert np.count_nonzero(x != best) == 1
        seen.add(x.tobytes())
        best = min(best, x, key=sphere)


def test_reading_c_remembers_its_latest_cells_and_no_more_than_twice_as_many(monkeypatch):
    monkeypatch.setattr("bbob_arena.solvers.explorit.memory.RECALL", 10)
    cells = [bytes([n]) for n in range(100)]
    memory = RecentCells(cells[0])
    for count, cell in enumerate(cells[1:], 2):
        assert memory.admit(cell)
        assert not any(map(memory.admit, cells[max(0, count - 10) : count]))
    assert memory.admit(cells[-21])


def test_a_focus_that_has_no_new_cell_left_ends_however_long_its_window():
    result, _ = solve(explorit.fmin, sphere, 10, 2000, reading="C", space_size="product")
    assert result.stop == "budget"
