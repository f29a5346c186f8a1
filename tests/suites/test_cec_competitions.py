"""CEC 2014, 2017 and 2022 against the organisers' values, and the budget `protocol`."""

import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Thread, get_ident

import numpy as np
import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.driver.plan import make_plan
from bbob_arena.suites import InputError
from bbob_arena.suites.cec.competitions import CEC2014, CEC2017, CEC2022, SUITES, Landscape
from bbob_arena.suites.logs.logger import Logger
from bbob_arena.suites.registry import suite_named
from competitions import shift, vectors
from reports import table
from support import needs_reference, without_workers

pytest.importorskip("minionpy")
every_suite = pytest.mark.parametrize("suite", SUITES.values(), ids=list(SUITES))
# From the organisers' C code (P-N-Suganthan's repositories), in 10-D.
AT_THE_ORIGIN = [
    (CEC2014, 1, 4604017218.155912),
    (CEC2017, 1, 29975432515.940056),
    (CEC2022, 1, 15908044999.492702),
    (CEC2014, 2, 16424929791.945568),
    (CEC2022, 2, 11097.372890481096),
    (CEC2017, 3, 1343217.0396465291),
    (CEC2022, 3, 741.775494104428),
]


def opened(suite, function, dimension=10, instance=1):
    return suite.open(function, dimension, instance, seed=instance)


@needs_reference
@every_suite
def test_matches_the_vectors(suite):
    for (f, d), (points, expected) in vectors(suite).items():
        values = [*map(opened(suite, f, d).one, points)]
        assert values == pytest.approx(expected, rel=1e-12, abs=1e-8), (f, d)


def test_has_the_quoted_values_also_when_open_problems_take_turns():
    objectives = [opened(suite, function) for suite, function, _ in AT_THE_ORIGIN]
    expected = [value for *_, value in AT_THE_ORIGIN]
    values = [objective.one(np.zeros(10)) for objective in objectives * 2]
    assert values == pytest.approx(expected * 2, rel=1e-12)


@every_suite
def test_the_error_at_the_shift_is_zero(suite):
    for f in suite.info.functions:
        objective = opened(suite, f)
        objective.one(shift(suite, f, 10))
        error = suite.info.log_format.final_error(objective.close())
        elsewhere = suite is CEC2017 and f == 9  # as in the organisers' code
        assert error == pytest.approx(1.4426009870527 * elsewhere, abs=1e-8), f
        assert objective.target_hit is not elsewhere


@every_suite
def test_a_point_has_one_value_alone_in_any_batch_and_in_any_instance(suite):
    points = np.random.default_rng(1).uniform(-100, 100, (9, 10))
    for f in suite.info.functions:
        objective, other = opened(suite, f), opened(suite, f, instance=30)
        alone = [other.one(x) for x in points]
        assert objective.many(np.asfortranarray(points)).tolist() == alone
        assert objective.many(points[::-2]).tolist() == alone[::-2]


def test_threads_on_different_problems_get_their_own_values():
    points = np.random.default_rng(1).uniform(-100, 100, (50, 10))

    def values(case):
        objective = opened(*case)
        return [objective.one(x) for x in points]

    cases = [(suite, f) for f in (1, 12) for suite in SUITES.values()]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(values, cases)) == list(map(values, cases))


def test_a_solvers_threads_share_one_copy_of_the_data():
    landscape, callers, values = Landscape(2022, 1, 10), [], []
    evaluate = landscape._evaluate
    landscape._evaluate = lambda points: callers.append(get_ident()) or evaluate(points)
    threads = [Thread(target=lambda: values.extend(landscape.values([[0] * 10]))) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(set(callers)) == 1 and callers[0] not in {thread.ident for thread in threads}
    assert values == landscape.values([[0] * 10]) * 4


def test_the_functions_and_checkpoints_are_the_competitions():
    assert [list(suite.info.functions) for suite in SUITES.values()] == [
        [*range(1, 31)],
        [1, *range(3, 31)],
        [*range(1, 13)],
    ]
    assert CEC2017.info.checkpoints[30][:6] == (3000, 6000, 9000, 15_000, 30_000, 60_000)
    assert CEC2022.info.checkpoints[10][:7] == (200, 316, 502, 796, 1261, 2000, 3169)
    assert CEC2022.info.checkpoints[20][::5] == (125, 2500, 50_000, 1_000_000)


def test_the_stated_biases_of_cec2005_are_those_of_its_functions():
    official = pytest.importorskip("optproblems.cec2005")
    biases = suite_named("cec2005").info.biases
    assert biases == {f: getattr(official, f"F{f}").bias for f in range(1, 26)}


@pytest.mark.parametrize("bias", [100.0, 300.0, 900.0, 2700.0])
def test_a_run_ends_only_at_an_error_of_at_most_1e_8(bias):
    for value in np.nextafter(bias + 1e-8, [0, bias + 1e-8, np.inf]).tolist():
        logger = Logger("cec", 1, 10, 1, bias, checkpoints=(5,))
        logger.record(np.zeros(10), value)
        assert logger.target_hit == (value - bias <= 1e-8)


@pytest.mark.parametrize(
    ("suite", "budgets", "runs"),
    [
        ("cec2005", {2: 20_000, 10: 100_000, 30: 300_000, 50: 500_000}, 25),
        ("cec2010", {1000: 3_000_000}, 25),
        ("cec2014", {10: 100_000, 30: 300_000, 50: 500_000, 100: 1_000_000}, 51),
        ("cec2017", {10: 100_000, 30: 300_000, 50: 500_000, 100: 1_000_000}, 51),
        ("cec2022", {10: 200_000, 20: 1_000_000}, 30),
    ],
)
def test_the_protocol_has_the_competitions_budgets_and_runs(suite, budgets, runs):
    plan = make_plan("de", suite=suite, budget=" Protocol")
    assert [label.budgets for label in plan.labels] == [budgets] * 2
    assert len(plan.selection.instances) == runs


@pytest.mark.parametrize("flag", ["budget", "rank_budget"])
def test_a_suite_without_a_protocol_refuses_it_before_any_trial(flag, tmp_path):
    with pytest.raises(InputError, match="the suite 'bbob' has none"):
        bbob_arena.run("de", output=tmp_path / "out", **{flag: "protocol"})
    assert not (tmp_path / "out").exists()


def test_without_minionpy_a_run_says_how_to_get_it_and_a_store_still_reports(
    tmp_path, monkeypatch, capsys
):
    settings = {"suite": "cec2022", "functions": 4, "dimensions": 10, "instances": "1-2"}
    settings |= {"budget": 50, "output": tmp_path, "jobs": 1, "quiet": True, "summary_only": True}
    with without_workers():
        bbob_arena.run("one-plus-one", rank_budget="protocol", **settings)
    errors = table(tmp_path / "report", "errors")
    assert {row["budget"] for row in errors} == {"200000"}
    monkeypatch.setitem(sys.modules, "minionpy", None)
    with pytest.raises(InputError, match=r"pip install '\.\[cec\]'"):
        bbob_arena.run("de", **settings)
    assert main(["list"]) == 0 and capsys.readouterr().out.count("needs the extra `cec`") == 3
    shutil.rmtree(tmp_path / "report")  # or the summary would be kept
    page = bbob_arena.report(tmp_path, rank_budget="protocol", summary_only=True).report
    assert table(tmp_path / "report", "errors") == errors
    assert "initial solution is not known" in page.read_text(encoding="utf-8")
