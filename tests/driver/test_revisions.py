"""Stored trials are known by a declared revision, so behaviour must not change without one."""

import json
from importlib.metadata import PackageNotFoundError

import pytest

import bbob_arena
import trajectories
from bbob_arena.driver.plan import make_plan
from bbob_arena.solvers import de, eamd
from support import write

RECORDED = json.loads(trajectories.FILE.read_text())
RECORD = "run `python tests/trajectories.py`"


def as_recorded(name):
    return trajectories.measured(name) == pytest.approx(RECORDED[name]["numbers"], abs=1e-4)


@pytest.mark.parametrize("name", trajectories.EVERY)
def test_behaviour_is_that_of_the_revision(name):
    try:
        revision = trajectories.revision(name)
        surroundings = trajectories.surroundings(name)
    except (bbob_arena.InputError, PackageNotFoundError) as missing_extra:
        pytest.skip(str(missing_extra))
    assert RECORDED.get(name, {}).get("revision") == revision, f"{name} is new: {RECORD}"
    if surroundings != RECORDED[name]["surroundings"]:
        pytest.skip(f"recorded with other libraries: {RECORDED[name]['surroundings']}")
    assert as_recorded(name), f"{name} has changed: raise its revision, and {RECORD}"


def test_a_small_change_is_noticed(monkeypatch):
    limit = eamd.window_counter_limit
    monkeypatch.setattr(eamd, "window_counter_limit", lambda dimension: limit(dimension) + 1)
    assert not as_recorded("eamd")


def by_global(problem, budget):
    eamd.fmin(problem, budget)


def by_import(problem, budget):
    from bbob_arena.solvers import eamd

    eamd.fmin(problem, budget)


def by_attribute(problem, budget):
    bbob_arena.solvers.eamd.fmin(problem, budget)


def by_another(problem, budget):
    de.fmin(problem, budget)


def test_a_new_revision_changes_the_keys_of_its_callers_only(tmp_path, monkeypatch):
    file = write(tmp_path / "caller.py", "from bbob_arena.solvers.eamd import fmin")
    solvers = ["eamd", file, by_global, by_import, by_attribute, by_another, "de"]
    monkeypatch.setattr("bbob_arena.driver.loading.solvers._checked", lambda _, c, *_c: (c, {}, {}))
    before = make_plan(solvers, baseline=False).labels
    monkeypatch.setattr(eamd.fmin, "revision", 99)
    after = make_plan(solvers, baseline=False).labels
    kept = [old.name for old, new in zip(before, after, strict=True) if old.key == new.key]
    assert kept == ["by_another", "de"]
