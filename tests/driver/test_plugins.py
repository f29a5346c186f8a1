"""Solvers and suites that installed packages offer by entry point."""

import os
import shutil
import subprocess
import sys

import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.driver.loading.identity import sources
from bbob_arena.driver.loading.plugins import warn_of_hidden
from support import ROOT, arena, rows, without_workers, write

TINY = {"budget": 3, "instances": "1-3", "no_baseline": True, "no_report": True, "quiet": True}
LEVELS = """
    import numpy as np
    from bbob_arena import Function

    level, calls = np.random.default_rng().random(), []

    def counting(x):
        calls.append(x)
        return level + len(calls)

    one = Function(counting, [(0, 1)], name="one")
    listed = [Function(lambda x: 7.0, [(0, 1)], name="seven")]
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    site = tmp_path / "site-packages"
    site.mkdir()
    monkeypatch.syspath_prepend(site)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sources, "_library_folders", sources._library_folders.__wrapped__)
    warn_of_hidden.cache_clear()

    def install(package, entry_points, source="", version=1):
        write(site / package / "__init__.py", source)
        write(site / f"{package}.dist-info/METADATA", f"Name: {package}\nVersion: {version}\n")
        write(site / f"{package}.dist-info/entry_points.txt", entry_points)
        os.utime(site, ns=(0, site.stat().st_mtime_ns + 1))  # Python lists a folder by its date

    return install


def test_the_example_installs_and_runs_by_name(tmp_path):
    source = shutil.copytree(ROOT / "examples" / "plugin", tmp_path / "source")
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--quiet"]
    site = tmp_path / "site-packages"
    subprocess.run([*pip, "--no-build-isolation", "--target", site, source], check=True)
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    place = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": path}}
    assert "a suite of the package bbob-arena-example-plugin" in arena("list", **place).stdout
    command = ["run", "--suite", "valleys", "--solver", "compass", "--instances", "1-2"]
    arena(*command, "--budget", 9000, "--no-baseline", "--no-report", **place)
    found = rows(tmp_path / "results" / "valleys")
    assert len(found) == 4 and all(float(row["best_f"]) < 1e-3 for row in found)


def test_an_installed_suite_is_one_problem_in_every_worker_and_keeps_no_state(install):
    install("lab", "[bbob_arena.suites]\nlevels = lab:one\nall = lab", LEVELS)
    results = bbob_arena.run("random-search", suite="levels", jobs=2, **TINY)
    (value,) = {trial.best_f for trial in results.trials}
    assert 1 <= value < 2 and results.output.name == results.suite.name == "levels"
    whole = bbob_arena.run("random-search", suite="all", jobs=1, **TINY)
    assert {trial.best_f for trial in whole.trials} == {value, 7}


def test_a_new_version_of_a_suites_package_runs_its_trials_again(install):
    ran = []
    for version in 1, 1, 2:
        install("lab", "[bbob_arena.suites]\nsevens = lab:listed", LEVELS, version)
        ran.append(len(bbob_arena.run("random-search", suite="sevens", jobs=1, **TINY).ran))
    assert ran == [3, 0, 3]


def test_an_installed_suite_that_differs_from_import_to_import_is_refused(install):
    source = LEVELS.replace("np.random.default_rng().random()", "__import__('os').getpid()")
    source = source.replace("level + len(calls)", "level")
    install("lab", "[bbob_arena.suites]\nlevels = lab", source)
    with pytest.raises(bbob_arena.InputError, match=r"package lab: function 'one' is another"):
        bbob_arena.run("random-search", suite="levels", **TINY)


def test_a_hidden_plugin_gets_a_warning(install, capsys):
    install("lab", "[bbob_arena.solvers]\nDE = lab:search\n[bbob_arena.suites]\nbbob = lab")
    with without_workers():
        bbob_arena.run("de", dimensions=2, functions=1, **TINY)
    ran = capsys.readouterr().err
    assert main(["list"]) == 0
    for said in ran, capsys.readouterr().err:
        assert "'DE' of the package lab is hidden by the built-in de. Give it as lab:search" in said
        assert "the suite 'bbob' of the package lab is hidden" in said


@pytest.mark.parametrize("group", ["solver", "suite"])
def test_a_broken_plugin_harms_only_the_command_that_names_it(install, capsys, group):
    heading = f"[bbob_arena.{group}s]\n"
    install("lab", heading + "raises = lab\nabsent = nowhere\nodd = 1 + 1\ntwice = lab", "1 / 0")
    install("other", heading + "twice = other")
    install("damaged", heading + "no sign of equality")
    assert main(["list"]) == 0 and "raises" in capsys.readouterr().out
    causes = {"raises": "ZeroDivisionError", "absent": "no module 'nowhere'"}
    causes |= {"odd": "not module:name", "twice": "lab and other", "raise": "mean 'raises'"}
    for name, cause in causes.items():
        chosen = {"solver": "de", "suite": "bbob", group: name}
        with pytest.raises(bbob_arena.InputError, match=cause):
            bbob_arena.run(chosen["solver"], suite=chosen["suite"], **TINY)


def test_list_shows_the_libraries_and_on_request_their_optimisers(capsys):
    assert main(["list"]) == 0
    listed = capsys.readouterr().out
    assert "niapy:GreyWolfOptimizer" in listed and "basinhopping" not in listed
    assert main(["list", "scipy"]) == 0 and "basinhopping" in capsys.readouterr().out
