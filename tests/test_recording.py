"""`problem.record`, from the call to the report."""

import csv
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from math import inf, nan

import cocoex
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.driver.loading.adapting import toy
from bbob_arena.driver.store.sharing.snapshot import copy_committed
from bbob_arena.postprocess.comparison.lineup import line_up
from bbob_arena.postprocess.read.curve import Curve
from bbob_arena.postprocess.views import traces
from bbob_arena.solvers import adapted, cmaes, eamd
from bbob_arena.solvers.common.ioh_problem import IohProblem
from bbob_arena.suites import Stop
from bbob_arena.suites.objective import Kind
from bbob_arena.suites.recording import Recorder, Recording, span_end

NAME = "=</script><b>$σ_1 & 100%/.."
SOLVER = f"""
def fmin(problem, budget, rng, factor=1):
    for _ in range(7):
        problem(rng.uniform(problem.lower_bounds, problem.upper_bounds))
        problem.record({NAME!r}, factor * problem.evaluations)
"""
RUN = {"functions": 1, "dimensions": 2, "instances": "1-2", "budget": 20, "jobs": 1, "quiet": True}


def recorded(pairs):
    recorder = Recorder()
    for evaluations, value in pairs:
        recorder.add("a", evaluations, value)
    return recorder.recordings["a"]


def trial(evaluations, recording):
    return Curve(1, evaluations, np.empty(0), np.empty(0), recordings={"a": recording})


def stored(output):
    query = "SELECT instance, log FROM trials JOIN recordings ON trial = id ORDER BY key, instance"
    with closing(sqlite3.connect(output / "store.sqlite")) as database:
        return database.execute(query).fetchall()


def table(output):
    with (output / "report/tables/traces.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_thinning_keeps_both_ends_and_leaves_no_wide_gap():
    steps, values = recorded((n, -n) for n in range(1001, 100_002))
    assert (steps[0], steps[-1]) == (1001, 100_001) and values == [-n for n in steps]
    assert len(steps) <= 32 * 7 and max(np.diff(steps) / steps[:-1]) <= 1 / 32


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.integers(0, 40), min_size=1, max_size=60), min_size=1, max_size=5))
def test_thinning_changes_no_quartile(gaps):
    rng = np.random.default_rng(1)
    whole = [(300 + np.cumsum(own), rng.normal(size=len(own))) for own in gaps]
    trials = [trial(s[-1] + 9, recorded(zip(s.tolist(), v, strict=True))) for s, v in whole]
    course = traces.course_of("a", trials)
    for n, quartiles, count in zip(*(part.T for part in course), strict=True):
        held = [v[s <= n][-1] for s, v in whole if s[0] <= n <= s[-1] + 9]
        assert count == len(held)
        assert quartiles == pytest.approx(np.quantile(held, [0.25, 0.5, 0.75]))


def test_a_span_ends_at_six_binary_digits():
    assert [span_end(n) for n in (0, 63, 64, 65, 1000, 1009)] == [0, 63, 64, 66, 1008, 1024]


def test_nan_is_no_value_and_infinity_the_largest():
    values = [1, nan, nan], [2, 4, nan], [inf, 6, nan]
    course = traces.course_of("a", [trial(3, Recording([1, 2, 3], own)) for own in values])
    assert course.trials.tolist() == [3, 2, 0]
    np.testing.assert_equal(course.quartiles.T, [[1.5, 2, inf], [4.5, 5, 5.5], [nan] * 3])


@pytest.mark.parametrize(
    ("values", "log"),
    [([1, 50], False), ([1, 100], True), ([-1, 1e-9, 1], False), ([0, 1e-3, 1], False)],
)
def test_the_axis_follows_the_values(values, log):
    course = traces.course_of("a", [trial(9, recorded(enumerate(values)))])
    assert traces.is_logarithmic({"solver": course}) is log


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        *((name, 1, "a name in printable text") for name in (1.5, ["a"], " ", "a\nb", "\ud800")),
        ("a" * 61, 1, "up to 60 characters"),
        *(("a", value, "one real number for 'a'") for value in ("1", None, 1j, [1, 2])),
        ("a", np.ones(3), r"shape \(3,\)"),
    ],
)
def test_bad_input_is_named_and_keeps_nothing(name, value, message):
    problem = toy(Kind.PLAIN, 2, 10)
    with pytest.raises(ValueError, match=message):
        problem.record(name, value)
    assert not problem.recordings and not problem.fault


def test_numbers_of_any_type_are_taken_under_sixteen_names():
    problem = toy(Kind.PLAIN, 2, 10)
    given = [True, np.True_, np.float32(1), np.ones(1), np.array(1), np.int8(1), *[1] * 9, 10**400]
    for name, value in enumerate(given):
        problem.record(str(name), value)
    assert [own.values for own in problem.recordings.values()] == [[1.0]] * 15 + [[inf]]
    with pytest.raises(ValueError, match="may record 16 names, and 'more'"):
        problem.record("more", 1)


def test_threads_record_in_order():
    problem = toy(Kind.PLAIN, 2, 2000)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: problem.record("a", problem([0, 1])), range(2000)))
    steps, values = problem.recordings["a"]
    assert steps == sorted(set(steps)) and steps[-1] == 2000 and set(values) == {1}


@pytest.mark.parametrize(
    ("adapter", "kind"), [("penalty", Kind.CONSTRAINED), ("scalarise", Kind.BIOBJECTIVE)]
)
def test_behind_an_adapter_the_count_is_the_trials(adapter, kind):
    problem = toy(kind, 2, 60)

    def fmin(inner, budget):
        while True:
            inner([1, 1])
            IohProblem(inner).record("spent", 60 - problem.remaining)

    adapted(fmin, adapter)(problem, 60)
    steps, values = problem.recordings["spent"]
    assert steps == values and steps[-1] > 55


@pytest.mark.parametrize(("solver", "first"), [(eamd, 1), (cmaes, 0.2)])
def test_step_sizes_are_recorded_when_asked_and_change_no_point(solver, first):
    plain, asked = toy(Kind.PLAIN, 2, 200), toy(Kind.PLAIN, 2, 200)
    for problem in plain, asked:
        problem.lower_bounds[0] = problem.upper_bounds[0]  # so that other problems stand between
        problem(problem.upper_bounds)
        solver.fmin(problem, 150, rng=1, record=problem is asked)
    steps, values = asked.recordings["step size"]
    assert not plain.recordings and plain.best_value == asked.best_value
    assert steps[0] >= 1 and values[0] == first > 2 * values[-1]
    foreign = cocoex.Suite("bbob", "", "dimensions: 2 function_indices: 1")[0]
    assert solver.fmin(foreign, 30, rng=1, record=True).nfev == 30


def test_the_count_holds_among_the_fast_engines_single_points():
    def fmin(problem, budget, rng):
        with suppress(Stop):
            for x in rng.uniform(-5, 5, (budget, 2)):
                problem(x)
                problem.record("count", problem.evaluations)

    problem = bbob_arena.replay(fmin, function=3, dimension=2, instance=1, budget=5000)
    steps, values = problem.recordings["count"]
    assert steps == values and steps[-1] == 5000


def test_recordings_reach_the_report_through_shards_restarts_and_copies(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(SOLVER, encoding="utf-8")
    specs, out = ["mine.py,label=one", "mine.py,factor=2,label=two"], tmp_path / "out"
    for n in 1, 2:
        bbob_arena.run(specs, output=f"{n}", shard=f"{n}/2", restarts=True, no_report=True, **RUN)
    assert main(["merge", "out", "1", "2"]) == 0
    assert len(stored(out)) == 4  # and none for random search
    copy_committed(out, tmp_path / "copy")
    assert stored(tmp_path / "copy") == stored(out)

    results = bbob_arena.report(out, summary_only=True, quiet=True)
    found = [
        (r["solver"], r["name"], int(r["evaluations"]), float(r["median"])) for r in table(out)
    ]
    counts = range(1, 21)
    assert found == [(s, f"'{NAME}", n, k * n) for k, s in ((1, "one"), (2, "two")) for n in counts]
    page = (out / "report/index.html").read_text(encoding="utf-8")
    assert 'id="recorded"' in page and "<b>$" not in page
    lineup = line_up(results)
    assert [drawing.name for drawing in traces.figures(lineup)] == [
        "trace-script-b-sigma-1-and-100pct-f1-2D"
    ]
    monkeypatch.setattr(traces, "PAGE_POINTS", 20)
    assert traces.page(lineup)["left_out"] == 2

    bbob_arena.report(out, only=["random-search"], summary_only=True, quiet=True)
    assert not (out / "report/tables/traces.csv").exists()
    assert 'id="recorded"' not in (out / "report/index.html").read_text(encoding="utf-8")


def test_a_compared_folder_of_a_collection_brings_its_recordings(tmp_path):
    run = RUN | {"suite": "engineering", "dimensions": None, "no_baseline": True}
    bbob_arena.run("cmaes,record=true,label=a", output=tmp_path / "a", no_report=True, **run)
    bbob_arena.run("random-search", output=tmp_path / "b", compare=[str(tmp_path / "a")], **run)
    assert {(row["solver"], row["name"]) for row in table(tmp_path / "b")} == {("a", "step size")}


def test_an_edit_that_changes_only_the_recordings_reaches_the_table(tmp_path):
    for factor in 1, 3:
        file = tmp_path / "mine.py"
        file.write_text(SOLVER.replace("factor=1", f"factor={factor}"), encoding="utf-8")
        bbob_arena.run(str(file), output=tmp_path / "out", summary_only=True, **RUN)
        assert float(table(tmp_path / "out")[0]["median"]) == factor


def test_names_that_differ_get_files_that_differ():
    found = traces.stems(["Step size", "step_size", "step-size-2", "..", "(,)"])
    assert len(set(found.values())) == 5 and found["Step size"] == "step-size"
