"""A store of each released format must open whole. The samples are never regenerated."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import fields

import pytest

import bbob_arena
from bbob_arena.driver.label import Label
from bbob_arena.driver.notices import on_problems
from bbob_arena.driver.store import format as present
from bbob_arena.driver.store.export import export
from bbob_arena.driver.store.folder import claimed
from bbob_arena.driver.store.merge import merge
from bbob_arena.driver.store.migrations import _key
from bbob_arena.postprocess.read import logs
from bbob_arena.solvers.explorit.readings import READING_A
from bbob_arena.suites.suite import SuiteInfo
from store_samples import COMMON, DESIGNS, EXPERIMENTS, STORES, exports_hash, write_code
from support import rows

EXPORTS = json.loads((STORES / "exports.json").read_text())


def sample(name, folder):
    folder.mkdir(exist_ok=True)
    shutil.copy(STORES / f"{name}.sqlite", folder / "store.sqlite")
    return folder


def query(file, statement):
    with closing(sqlite3.connect(file)) as database:
        return database.execute(statement).fetchall()


def test_the_present_format_has_its_sample_and_names_every_field():
    assert f"format-{present.FORMAT}-bbob" in EXPORTS
    assert {field.name for field in fields(Label)} == {"name", *present.LABEL}
    assert {field.name for field in fields(SuiteInfo)} == set(present.SUITE)


@pytest.mark.parametrize("name", EXPORTS)
def test_a_sample_gives_its_releases_exports_untouched_and_migrated(name, tmp_path, monkeypatch):
    monkeypatch.setattr("cocoex.__version__", "2.8.2")  # which the logs of a collection name
    file = sample(name, tmp_path) / "store.sqlite"
    with claimed(tmp_path) as store:
        export(store)
    assert exports_hash(tmp_path) == EXPORTS[name]
    assert file.read_bytes() == (STORES / f"{name}.sqlite").read_bytes()

    shutil.rmtree(tmp_path / "data")
    with claimed(tmp_path, writing=True) as store:
        export(store)
    assert exports_hash(tmp_path) == EXPORTS[name]
    assert query(file, "PRAGMA user_version") == [(present.FORMAT,)]
    columns = "SELECT t.name, c.* FROM sqlite_master t, pragma_table_info(t.name) c ORDER BY 1, 2"
    assert query(file, columns) == query(STORES / f"format-{present.FORMAT}-bbob.sqlite", columns)


def test_a_failed_trial_of_format_1_opens_whole(tmp_path):
    with claimed(sample("format-1", tmp_path)) as store:
        results = export(store)
    assert [(r["instance"], r["evaluations"], r["status"]) for r in rows(tmp_path)] == [
        ("1", "3", "stopped"),
        ("2", "0", "failed"),
    ]
    first, second = logs.read(tmp_path / "data/origin")[1, 2]
    assert (first.evaluations, first.final_error) == (3, 1.40209408)  # f1 at the origin
    assert second.evaluations == 20
    assert "ZeroDivisionError" in results.failed[0].error
    assert results.runs[0]["versions"]["coco-experiment"] == "2.8.2"


@pytest.fixture
def code(tmp_path, monkeypatch):
    write_code(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def rerun(output, runs):
    results = [bbob_arena.run(output=output, **COMMON, **settings) for settings in runs]
    return {(trial.solver, trial.dimension) for result in results for trial in result.ran}


def test_only_changed_solvers_and_shared_trials_run_again(code):
    output = sample("101a958-bbob", code / "out")
    before = {label.name: label for label in bbob_arena.load(output).solvers}
    assert (before["eamd"].spec, before["eamd"].remark) == ("eamd,pace=paper", "")
    assert before["eamd,population=5"].options == {"population": 5}
    assert "other's trials" in before["few"].remark

    changed = {(name, 2) for name in ("coso", "bandit", "explorit", "caller", "few", "many")}
    assert rerun(output, EXPERIMENTS["bbob"]) == {("eamd", 20), *changed}
    after = bbob_arena.load(output)
    assert {label.engine for label in after.solvers} == {"coco"}
    assert [t.evaluations for t in after.trials if t.solver in ("few", "many")] == [3, 30]
    assert [label.name for label in after.solvers if label.remark] == ["eamd"]


@pytest.mark.parametrize("release", ["51a33f3", "101a958"])
def test_old_trials_are_found_under_the_options_that_give_them(code, release):
    output = sample(f"{release}-bbob", code / "out")
    runs = [
        {
            "solvers": label.spec,
            "dimensions": label.selections[0].dimensions,
            "budget": label.budget,
        }
        for label in bbob_arena.load(output).solvers
        if label.name in ("eamd", "de", "coso", "bandit", "explorit")
    ]
    assert len(runs) == 5 and not rerun(output, runs)

    # And those options do give them.
    for settings in runs[1:]:
        spec, budget = settings["solvers"], settings["budget"]
        again = bbob_arena.replay(spec, function=1, dimension=2, instance=1, budget=budget)
        name = spec.partition(",")[0]
        stored = next(t for t in bbob_arena.load(output).trials if t.solver == name)
        assert again.best_observed_fvalue1 == pytest.approx(stored.best_f, rel=1e-9)


@pytest.mark.parametrize("name", ["file-suite", "live-suite"])
def test_a_users_suite_keeps_its_trials(code, name):
    assert not rerun(sample(f"101a958-{name}", code / "out"), EXPERIMENTS[name])
    assert len(bbob_arena.load(code / "out").solvers) == (2 if name == "file-suite" else 1)


def test_an_old_part_merges_with_a_new_one(code):
    (settings,) = EXPERIMENTS["file-suite"]
    bbob_arena.run(output="new", **COMMON | {"instances": 2}, **settings)
    parts = [sample("101a958-file-suite", code / "old"), code / "new"]
    for order in (1, -1):
        results = merge(code / f"joined{order}", parts[::order])
        assert sorted((t.solver, t.instance) for t in results.trials) == [
            (name, instance) for name in ("mine", "random-search") for instance in (1, 2)
        ]


def test_a_store_that_both_commits_of_format_1_wrote_to_shows_the_later_trials(tmp_path):
    file = sample("101a958-bbob", tmp_path) / "store.sqlite"
    later = bbob_arena.load(tmp_path).trials
    with closing(sqlite3.connect(file)) as database, database:
        database.execute("ATTACH ? AS earlier", (str(STORES / "51a33f3-bbob.sqlite"),))
        database.execute("INSERT INTO entries SELECT -id, label, 0, settings FROM earlier.entries")
        database.execute("CREATE TEMP TABLE moved AS SELECT * FROM earlier.trials")
        database.execute("UPDATE moved SET id = -id")
        database.execute("INSERT OR IGNORE INTO trials SELECT * FROM moved")
    assert query(file, "SELECT count(*) FROM trials") == [(14 + 2,)]  # de and bandit twice
    assert sorted(bbob_arena.load(tmp_path).trials) == sorted(later)


DYING = """
import os, sys, pathlib
from bbob_arena.driver.store import folder, migrations

def step(database, whole=migrations.STEPS[1]):
    database.execute("PRAGMA cache_size = 1")  # so that its pages reach the file
    whole(database)
    os.kill(os.getpid(), 9)

migrations.STEPS[1] = step
with folder.claimed(pathlib.Path(sys.argv[1]), writing=True):
    pass
"""


def test_a_kill_within_a_migration_leaves_the_old_store(tmp_path):
    file = sample("101a958-bbob", tmp_path) / "store.sqlite"
    before = file.read_bytes()
    assert subprocess.run([sys.executable, "-c", DYING, tmp_path]).returncode in (-9, 9)
    assert file.read_bytes() != before
    assert len(bbob_arena.load(tmp_path).trials) == 15
    assert file.read_bytes() == before


def test_wrong_trials_of_format_2_are_corrected_and_run_again(code, capsys):
    output = sample("format-2-designs", code / "out")
    before = bbob_arena.report(output, summary_only=True, quiet=True)
    wall, free, wrong, unknown = before.trials
    assert query(output / "store.sqlite", "SELECT best_delta_f FROM trials WHERE function = 1") < [
        (wall.best_delta_f / 2,)
    ]
    assert wall.best_delta_f == wall.best_f - 50
    assert [row.mean for row in before.errors() if row.function == 1] == [wall.best_f - 50]
    assert (wrong.status, before.gauges[3, 2].refuted) == ("target", True)
    assert sum("from an earlier release" in text for text in on_problems(before)) == 2
    assert [(row.feasible, row.x) for row in before.solutions()] == [(1, ())] * 4

    after = bbob_arena.run(output=output, **DESIGNS)
    assert [(t.function, t.status) for t in after.ran] == [(1, "budget"), (3, "budget")]
    assert "2 of those run again" in capsys.readouterr().err
    assert (after.trials[1], after.trials[3], after.trials[0].best_f) == (
        free,
        unknown,
        wall.best_f,
    )
    assert [len(row.x) for row in after.solutions()] == [2, 0, 2, 0]
    assert not bbob_arena.run(output=output, **DESIGNS).ran
    old = sample("format-2-designs", code / "old")
    assert merge(code / "both", [output, old]).trials == after.trials
    assert merge(code / "reversed", [old, output]).trials == after.trials


def test_explorits_trials_of_format_2_are_those_without_restarts(code):
    output = sample("format-2-bbob", code / "out")
    (label,) = (label for label in bbob_arena.load(output).solvers if label.name == "explorit")
    assert label.spec == "explorit,restarts=false,reading=B"
    settings = {"dimensions": 2, "budget": label.budget}
    assert not rerun(output, [{"solvers": label.spec, **settings}])
    assert rerun(output, [{"solvers": "explorit", **settings}]) == {("explorit", 2)}


def test_explorits_trials_with_the_flag_restarts_are_those_of_reading_b(code):
    output = sample("format-2-bbob", code / "out")
    with closing(sqlite3.connect(output / "store.sqlite")) as database, database:
        for row, text in database.execute("SELECT id, settings FROM labels").fetchall():
            if (old := json.loads(text))["spec"] == "explorit":
                new = old | {"restarts": True}
                database.execute("UPDATE labels SET settings=? WHERE id=?", (json.dumps(new), row))
                database.execute("UPDATE trials SET key=? WHERE key=?", (_key(new), _key(old)))
    settings = {"dimensions": 2, "budget": 50, "restarts": True}
    assert not rerun(output, [{"solvers": "explorit,reading=B", **settings}])

    settings = {"function": 3, "dimension": 2, "instance": 1, "budget": 2000, "restarts": True}
    by_itself, by_flag = (
        bbob_arena.replay(spec, **settings).best_observed_fvalue1
        for spec in ("explorit,reading=B", "explorit,reading=B,restarts=false")
    )
    assert by_itself == by_flag


def test_explorits_trials_of_format_3_are_those_of_reading_b_and_stay(code):
    output = sample("fda9330-bbob", code / "out")
    before = bbob_arena.load(output)
    (label,) = (label for label in before.solvers if label.name == "explorit")
    (stored,) = (trial for trial in before.trials if trial.solver == "explorit")
    assert label.spec == "explorit,reading=B"
    again = bbob_arena.replay(label.spec, function=1, dimension=2, instance=1, budget=50)
    assert again.best_observed_fvalue1 == pytest.approx(stored.best_f, rel=1e-9)

    settings = {"dimensions": 2, "budget": 50}
    assert rerun(output, [{"solvers": "explorit", **settings}]) == {("explorit", 2)}
    assert not rerun(output, [{"solvers": [label.spec, "explorit,move=all"], **settings}])
    found = {t.solver: t.best_f for t in bbob_arena.load(output).trials}
    assert found[label.spec] == stored.best_f != found["explorit"]


@pytest.mark.parametrize(
    ("typed", "options"),
    [
        ("energy_tolerance=0.001", {}),  # the default, as in a sweep
        ("move=one", {"move": "one"}),
        (",".join(f"{k}={v}" for k, v in READING_A.items()), READING_A),
    ],
)
def test_an_explorit_with_open_points_keeps_its_spec_and_its_trials(code, typed, options):
    output, spec = sample("fda9330-bbob", code / "out"), f"explorit,{typed}"
    with closing(sqlite3.connect(output / "store.sqlite")) as database, database:
        for row, text in database.execute("SELECT id, settings FROM labels").fetchall():
            if (old := json.loads(text))["spec"] == "explorit":
                new = old | {"spec": spec, "options": options}
                database.execute("UPDATE labels SET settings=? WHERE id=?", (json.dumps(new), row))
                database.execute("UPDATE trials SET key=? WHERE key=?", (_key(new), _key(old)))
    assert spec in [label.spec for label in bbob_arena.load(output).solvers]
    assert not rerun(output, [{"solvers": spec, "dimensions": 2, "budget": 50}])
