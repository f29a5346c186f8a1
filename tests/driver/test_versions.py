"""What decides a result is in its key, and what is mixed all the same is said."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from functools import partial

import pytest

import bbob_arena
from bbob_arena.driver.account.caveats import of_run
from bbob_arena.driver.loading.identity.released import without_tries
from bbob_arena.driver.store.format import write_label
from bbob_arena.driver.store.merge import merge
from support import without_workers, write

TINY = {"functions": 1, "dimensions": 2, "instances": 1, "budget": 99, "jobs": 1}
RUN = TINY | {"no_baseline": True, "no_report": True, "output": "out"}
SOLVER = """
def fmin(problem, budget, more=0):
    import own_library
    problem([[0, 0]] * (own_library.COUNT + more))
"""
CAUGHT = """
def fmin(problem, budget):
    try:
        problem([0, 0])
        int("x")
    except ValueError:
        pass
"""
UNCAUGHT = """
def fmin(problem, budget):
    try:
        problem([0, 0])
    except ValueError:
        pass
    else:
        int("x")
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path / "site-packages")
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    write(tmp_path / "mine.py", SOLVER)
    return tmp_path


def install(here, version):
    """Its solver makes as many evaluations as its version says."""
    folder = here / "site-packages"
    write(folder / "own_library.py", f"COUNT = {version}")
    write(folder / "own_library-0.dist-info/METADATA", f"Name: own_library\nVersion: {version}\n")


def function(source):
    exec(source, scope := {"__name__": "__main__"})
    return scope["fmin"]


def as_format_4(folder):
    """Give the store the keys that format 4 has for the same trials."""
    labels = bbob_arena.load(folder).solvers
    with closing(sqlite3.connect(folder / "store.sqlite")) as database, database:
        for label in labels:
            source, suite = without_tries(label.source), without_tries(label.suite)
            old = replace(label, source=source, suite=suite, libraries={})
            assert old.key != label.key
            text = json.loads(write_label(old))
            del text["libraries"], text["origin"]
            database.execute("UPDATE trials SET key = ? WHERE key = ?", (old.key, label.key))
            values = json.dumps(text), label.name
            database.execute("UPDATE labels SET settings = ? WHERE name = ?", values)
            database.execute("UPDATE suite SET key = ?", (suite,))
            database.execute("UPDATE samples SET suite = ?", (suite,))
        database.execute("DROP TABLE recordings")
        database.execute("PRAGMA user_version = 4")


def facts(results):
    return " ".join(caveat.fact for caveat in of_run(results))


def test_an_edit_that_only_moves_a_try_counts():
    with without_workers():
        first, second = (bbob_arena.run(function(s), **RUN) for s in (CAUGHT, UNCAUGHT))
        assert [t.status for t in first.ran + second.ran] == ["stopped", "failed"]
        assert not bbob_arena.run(function(CAUGHT), **RUN).ran


def test_keys_without_their_tries_are_recognised(here):
    calls = here / "calls"
    suite = function(f"""
def fmin(x):
    with open({str(calls)!r}, "a") as file:
        file.write(".")
    return x @ x
""")
    settings = RUN | {"suite": bbob_arena.Function(suite, [(-1, 1)] * 2, name="bowl")}
    with without_workers():
        first = bbob_arena.run(function(CAUGHT), **settings)
        as_format_4(here / "out")
        before = calls.read_text()
        again = bbob_arena.run(function(CAUGHT), **settings)
        assert (again.ran, again.trials, calls.read_text()) == ([], first.trials, before)
        assert bbob_arena.run(function(UNCAUGHT), **settings).failed


def test_an_upgrade_runs_again_and_two_versions_can_be_compared(here, capsys):
    install(here, 1)
    bbob_arena.run(["mine.py", "mine.py,label=old"], **RUN)
    install(here, 2)
    results = bbob_arena.run("mine.py", **RUN)
    assert "mine: its libraries changed (own_library from 1 to 2)" in capsys.readouterr().err
    assert {t.solver: t.evaluations for t in results.trials} == {"mine": 2, "old": 1}
    assert "different versions of own_library (2 for mine; 1 for old)" in facts(results)

    install(here, 1)
    assert not bbob_arena.run("mine.py", **RUN | {"output": "out"}).ran
    install(here, 3)
    bbob_arena.run("mine.py", **RUN | {"output": "other"})
    with pytest.raises(bbob_arena.InputError, match=r"libraries of 'mine' \(own_library from 1 to"):
        merge(here / "both", [here / "out", here / "other"])


def test_trials_from_before_stay_under_their_label_alone(here, capsys):
    install(here, 1)
    bbob_arena.run("mine.py", **RUN)
    as_format_4(here / "out")
    install(here, 2)
    results = bbob_arena.run(["mine.py", "mine.py,label=new"], **RUN)
    assert [(t.solver, t.evaluations) for t in results.trials] == [("mine", 1), ("new", 2)]
    assert [t.solver for t in results.ran] == ["new"]
    assert "were run with own_library 1, and stay" in capsys.readouterr().err

    install(here, 1)  # which they did have, so that any label may take them
    assert not bbob_arena.run("mine.py,label=same", **RUN).ran


def test_a_score_does_not_take_another_versions_trials(here, monkeypatch):
    for version in 1, 2:
        install(here, version)
        monkeypatch.setenv("NEW_WORKERS", str(version))
        bbob_arena.score("mine.py", output="out", **TINY)
    with closing(sqlite3.connect(here / "out/tuning/store.sqlite")) as database:
        assert database.execute("SELECT evaluations FROM trials").fetchall() == [(1,), (2,)]


def test_a_report_says_where_versions_outside_the_key_are_mixed(here):
    with without_workers():
        bbob_arena.run(["de", "eamd"], **RUN | {"instances": "1-2"})
    results = bbob_arena.load("out")
    assert "different versions" not in facts(results)
    de, eamd = results.solvers
    with closing(sqlite3.connect(here / "out/store.sqlite")) as database, database:
        change = "UPDATE trials SET libraries = ? WHERE key = ? AND instance >= ?"
        database.execute(change, ('{"numpy": "2.0", "rich": "1"}', eamd.key, 1))
        database.execute(change, ('{"numpy": "2.1", "rich": "2", "scipy": "1"}', de.key, 1))
        database.execute(change, ('{"numpy": "2.1", "rich": "2", "scipy": "2"}', de.key, 2))
    said = facts(bbob_arena.load("out"))
    assert "different versions of numpy (2.1 for de; 2.0 for eamd)" in said
    assert "different versions of a library (scipy 1 and 2)" in said
    assert "rich" not in said


def test_labels_of_one_file_say_when_its_code_differed(here, capsys):
    install(here, 1)
    assert "versions" not in facts(bbob_arena.run(["mine.py", "./mine.py,more=1"], **RUN))
    write(here / "mine.py", SOLVER.replace("+ more", "+ 2 * more"))
    bbob_arena.run(f"{here / 'mine.py'},more=2", **RUN)
    said = "Labels of mine.py were run with 2 different versions of its code (mine and mine,more=1;"
    assert said in capsys.readouterr().err


def test_so_do_those_of_one_function():
    source = "def fmin(problem, budget, n=1):\n    problem([[0, {}]] * n)"
    first, second = (function(source.format(y)) for y in (0, 1))
    with without_workers():
        solvers = {"full": first, "part": partial(first, n=2)}
        assert "versions" not in facts(bbob_arena.run(solvers, **RUN))
        results = bbob_arena.run({"late": partial(second, n=3)}, **RUN)
    assert "of fmin were run with 2 different versions of its code (full and part; late)" in facts(
        results
    )
