"""`bundle`, and the two commands of its README."""

import json
import shutil
import sqlite3
import subprocess
import sys
import tomllib
import zipfile
import zlib
from contextlib import chdir, closing
from functools import partial
from importlib.metadata import distributions, version
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from packaging.requirements import Requirement

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.papers.bundle.privacy import LEFT_OUT, bare_error
from programs import WALKER, program
from support import ROOT, arena, posix, without_workers, write

TINY = {"dimensions": 2, "functions": 1, "instances": "1,2", "budget": 20, "jobs": 1}
TINY |= {"quiet": True, "no_report": True}
MINE = """
    import os, pathlib
    from parts.steps import step
    if mark := os.environ.get("MARK"):
        pathlib.Path(mark).touch()
    def fmin(problem, budget, rng, size=1.0):
        while True:
            problem(step(rng, problem.dimension) * size)
"""
PLAIN = "def fmin(problem, budget, rng, data=''):\n    problem(rng.random(problem.dimension))\n"
FAILING = """
    import os
    def fmin(problem, budget):
        raise ValueError(f"{os.environ.get('TOKEN')} on big-iron at {__file__}")
"""
SUITE = """
    import os, pathlib
    from bbob_arena import Function
    if mark := os.environ.get("MARK"):
        pathlib.Path(mark).touch()
    CENTRE = float(pathlib.Path("data/centre.txt").read_text())
    def bowl(x):
        return float(((x - CENTRE) ** 2).sum())
    problems = [Function(bowl, [(-5, 5)] * 2, optimum=0)]
"""


def command(*words):
    return main(list(map(str, words)))


def unpacked(file, to):
    shutil.unpack_archive(file, to)
    return to / Path(file).stem


def sql(store, query, *values):
    with closing(sqlite3.connect(store, isolation_level=None)) as database:
        return database.execute(query, values).fetchall()


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    """A bundle of two experiments, whose originals have been moved since."""
    base = tmp_path_factory.mktemp("paper")
    home = base / "hypatia" / "project"
    write(home / "mine.py", MINE)
    write(home / "parts/steps.py", "def step(rng, n):\n    return rng.uniform(-4, 4, n)\n")
    write(home / "unused.py", "")
    write(home / "suite.py", SUITE)
    write(home / "data/centre.txt", "1.5")
    write(home / "paper.toml", 'solvers = ["mine.py"]  # as written\n')
    namesake = write(base / "hypatia" / "elsewhere" / "mine.py", PLAIN)
    failing = write(home / "failing.py", FAILING)
    with chdir(home), pytest.MonkeyPatch.context() as patch:
        patch.setenv("TOKEN", "s3cret-value")
        patch.setattr(sys, "argv", ["bbob-arena", "run", "--output", str(home)])
        solvers = [f"{home}/mine.py,size=0.5", f"{namesake},label=other", str(failing)]
        bbob_arena.run(solvers, output="out/bbob", engine="coco", **TINY)
        bbob_arena.run("mine.py", suite=home / "suite.py", output="out/own", **TINY)
        before = contents(home)
        assert command("bundle", "out", "--to", base / "paper.zip", "--include", "data") == 0
        assert contents(home) == before
    (base / "hypatia").rename(base / "moved")
    return base


@pytest.fixture
def reader(paper, tmp_path):
    return unpacked(paper / "paper.zip", tmp_path)


@pytest.fixture
def here(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    with without_workers():
        yield tmp_path / "here"


def small(solvers="de", output="out", **changes):
    return bbob_arena.run(solvers, **TINY | {"output": output, "engine": "coco"} | changes)


def test_it_holds_the_code_that_is_used_and_no_other(reader):
    code = {file.relative_to(reader).as_posix() for file in reader.glob("code*/**/*.*")}
    own = "mine.py", "parts/steps.py", "failing.py", "suite.py", "data/centre.txt", "paper.toml"
    assert code == {"code-2/mine.py", *(f"code/{name}" for name in own)}
    assert "This command runs the authors' code" in (reader / "README.md").read_text()


def test_nothing_tells_where_it_was_made(paper, reader):
    stores = list(reader.glob("results/*/store.sqlite"))
    logs = [zlib.decompress(log) for file in stores for (log,) in sql(file, "SELECT log FROM logs")]
    with zipfile.ZipFile(next(reader.glob("*.whl"))) as wheel:
        ours = [wheel.read(name) for name in wheel.namelist()]
    files = contents(reader)
    del files[reader / "code/failing.py"]
    everything = b"\n".join([*files.values(), *logs, *ours, (paper / "paper.zip").read_bytes()])
    original = (paper / "moved/project/out/bbob/store.sqlite").read_bytes()
    assert logs
    for private in paper.name + "/", "hypatia", "s3cret-value", "big-iron":
        assert private.replace("/", "").encode() in original
        assert private.encode() not in everything
    for folder in ROOT, sys.prefix, paper:
        assert str(folder).encode() not in everything
    error = bbob_arena.load(reader / "results/bbob").failed[0].error
    assert error.endswith(f'File "failing.py", line 4, in fmin\nValueError {LEFT_OUT}')


@given(st.text('abc/\\ :\n"', max_size=20))
def test_an_error_keeps_none_of_its_words(noise):
    assert "secret" not in bare_error(
        f'  File "/secret/a.py", line 1, in f\nOSError: {noise}secret'
    )


def test_no_key_changes(paper, reader):
    for name in "bbob", "own":
        both = paper / "moved/project/out" / name, reader / "results" / name
        keys = [[label.key for label in bbob_arena.load(folder).solvers] for folder in both]
        rows = [sql(folder / "store.sqlite", "SELECT key, best_f FROM trials") for folder in both]
        assert keys[0] == keys[1] and rows[0] == rows[1]


def test_reading_runs_no_code_and_repeating_does(reader, tmp_path, monkeypatch):
    mark = tmp_path / "mark"
    monkeypatch.setenv("MARK", str(mark))
    with chdir(reader / "code"):
        assert command("repeat", "tables", "..", "--jobs", 1) == 0
        for folder in reader.glob("results/*"):
            assert (folder / "report/tables/ranking.csv").is_file()
            assert command("status", folder) == command("report", folder, "--summary-only") == 0
            assert bbob_arena.load(folder).trials
    assert not mark.exists()
    said = arena("repeat", "trials", "--jobs", 1, cwd=reader).stdout
    assert mark.exists() and said.endswith("The results are equal.\n")
    assert "other: 2 of 2 trials equal" in said and "not compared" not in said


@pytest.mark.parametrize(
    "change, said",
    [
        ("UPDATE trials SET best_f = 1.5 WHERE id = 1", "best_f was 1.5, and is"),
        ("UPDATE trials SET best_x = zeroblob(16) WHERE id = 1", "its best point differs"),
        (
            "UPDATE logs SET (crc, log) = (SELECT crc, log FROM logs WHERE trial = 2)",
            "its log differs",
        ),
    ],
)
def test_a_difference_is_told_with_its_possible_causes(here, capsys, change, said):
    small(no_baseline=True)
    sql("out/store.sqlite", change)
    sql("out/store.sqlite", "UPDATE runs SET provenance = json_set(provenance, '$.cpu', 'Z80')")
    assert command("bundle", "out", "--to", "b.zip") == 0
    assert command("repeat", "trials", unpacked("b.zip", here)) == 1
    out = capsys.readouterr().out
    assert said in out and "de: 1 of 2 trials equal" in out and "the processor was Z80" in out


def test_a_label_that_cannot_run_again_is_never_equal(here, capsys):
    small({"live": lambda problem, budget: problem([0, 0]), "de": "de"})
    assert command("bundle", "out", "--to", "b.zip") == 0
    assert "live cannot be run again" in (unpacked("b.zip", here) / "README.md").read_text()
    capsys.readouterr()
    assert command("repeat", "trials", "b") == 3
    out = capsys.readouterr().out
    assert "live: NOT run again" in out and "de: 2 of 2" in out and "are equal" not in out


@pytest.mark.parametrize("gone", [False, True])
def test_code_that_did_not_make_the_trials_is_refused(here, capsys, gone):
    file = write(here / f"edited_{gone}.py", PLAIN)
    small(f"{file.name},label=a")
    file.unlink() if gone else file.write_text(PLAIN + "# later")
    assert command("bundle", "out", "--to", "b.zip") == 2
    assert ("cannot be found" if gone else "has changed") in capsys.readouterr().err
    assert not Path("b.zip").exists()
    assert command("bundle", "out", "--to", "b.zip", "--stored-only", "a") == 0
    assert not (unpacked("b.zip", here) / "code").exists()
    assert command("repeat", "trials", "b") == 3


def test_a_path_in_a_key_is_refused_and_one_in_a_source_is_warned_of(here, capsys):
    write(here / "pathy.py", PLAIN + "DATA = '/home/hypatia/data.csv'\n")
    small(["pathy.py,data=/home/hypatia/x", "pathy.py"])
    assert command("bundle", "out", "--to", "b.zip") == 2
    label = "pathy,data=_home_hypatia_x"
    assert f"the option data of {label} is an absolute path" in capsys.readouterr().err
    assert command("remove", "out", label) == command("bundle", "out", "--to", "b.zip") == 0
    assert "code/pathy.py holds an absolute path, on line 3" in capsys.readouterr().err
    assert b"hypatia" not in (unpacked("b.zip", here) / "results/out/store.sqlite").read_bytes()


def test_a_path_in_a_python_objects_label_must_be_renamed(here, capsys):
    def live(problem, budget, data):
        problem([0, 0])

    label = small(partial(live, data="/home/hypatia/x")).solvers[0].name
    assert command("bundle", "out", "--to", "b.zip") == 2
    assert "spells out a path" in capsys.readouterr().err
    assert command("rename", "out", label, "live") == command("bundle", "out", "--to", "b.zip") == 0
    assert b"hypatia" not in (unpacked("b.zip", here) / "results/out/store.sqlite").read_bytes()


def test_the_user_and_the_machine_are_not_named(here, capsys, monkeypatch):
    monkeypatch.setattr("getpass.getuser", lambda: "hypatia")
    monkeypatch.setattr("platform.node", lambda: "big-iron.example")
    write(here / "hypatia/signed.py", PLAIN + "# tried on big-iron")
    small(["hypatia/signed.py", "de,label=Hypatia"], "hypatia-runs")
    assert command("bundle", "hypatia-runs", "--to", "b.zip") == 0
    said = capsys.readouterr().err
    assert "code-2/signed.py holds the machine's name, on line 3" in said
    assert "results/experiment/store.sqlite holds your user name" in said
    assert not any(b"hypatia" in data for data in contents(unpacked("b.zip", here)).values())


def test_other_peoples_data_stay_out_unless_asked_for(here, capsys):
    small("pso", "theirs")
    assert command("export", "theirs", "pso", "--to", "rival.tgz", "--name", "rival") == 0
    small(no_report=False, summary_only=True, compare="rival.tgz", against="rival")
    assert command("bundle", "out", "--to", "without.zip") == 0
    assert "left out: rival.tgz" in capsys.readouterr().out
    assert command("bundle", "out", "--to", "with.zip", "--with-compared") == 0
    Path("rival.tgz").unlink()
    rankings = {}
    for name in "with", "without":
        top = unpacked(f"{name}.zip", here)
        assert bool(list(top.rglob("*.tgz"))) == (name == "with")
        assert command("repeat", "tables", top) == command("repeat", "trials", top) == 0
        rankings[name] = (top / "results/out/report/tables/ranking.csv").read_text()
    assert rankings["with"] == Path("out/report/tables/ranking.csv").read_text()
    assert "rival" in rankings["with"] and "rival" not in rankings["without"]


def test_the_bytes_depend_on_the_content_alone(here):
    small(output="a/out"), small(output="b/OUT", seed=2)
    for to in "1/b.zip", "2/b.zip":
        assert command("bundle", "a/out", "b/OUT", "a/out", "--to", to) == 0
        Path("a/out/store.sqlite").touch()
    assert Path("1/b.zip").read_bytes() == Path("2/b.zip").read_bytes()
    with zipfile.ZipFile("1/b.zip") as archive:
        assert {(m.date_time[0], m.extra, m.comment) for m in archive.infolist()} == {
            (1980, b"", b"")
        }
        assert {"b/results/out/store.sqlite", "b/results/OUT-2/store.sqlite"} < {
            *archive.namelist()
        }


def test_the_versions_are_those_that_made_the_trials(here, capsys):
    small()
    older = "json_set(provenance, '$.versions.cocopp', '2.0.1')"
    sql("out/store.sqlite", f"UPDATE runs SET provenance = {older}")
    sql("out/store.sqlite", "UPDATE trials SET libraries = ?", json.dumps({"psutil": "1.2.3"}))
    assert command("bundle", "out", "--to", "b.zip") == 0
    lines = (unpacked("b.zip", here) / "requirements.txt").read_text().split()
    assert {"cocopp==2.0.1", "psutil==1.2.3", f"pillow=={version('pillow')}"} < set(lines)
    assert (here / "b" / lines[0]).is_file() and not any("pytest" in line for line in lines)
    assert "cocopp is pinned to 2.0.1" in capsys.readouterr().err


def test_the_wheel_is_the_whole_package(reader, tmp_path):
    shutil.unpack_archive(next(reader.glob("*.whl")), tmp_path / "site", "zip")
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"][
        "packages"
    ]
    found = (file.parent.relative_to(tmp_path / "site") for file in tmp_path.rglob("__init__.py"))
    assert {".".join(folder.parts) for folder in found} == set(packages)
    needed = [*map(Requirement, next(distributions(path=[str(tmp_path / "site")])).requires)]
    always = {one.name for one in needed if not one.marker or one.marker.evaluate({"extra": ""})}
    pinned = {line.split("==")[0] for line in (reader / "requirements.txt").read_text().split()}
    assert {"numpy", "tomli-w"} < always < pinned and "niapy" in {one.name for one in needed}
    code = "import bbob_arena as b, sys; print(b.__file__); b.report(sys.argv[1], summary_only=1)"
    words = [sys.executable, "-c", code, reader / "results/own"]
    assert str(tmp_path / "site") in subprocess.check_output(
        words, cwd=tmp_path / "site", text=True
    )


@posix("executable bit")
def test_a_program_a_module_and_an_adapter_run_again(tmp_path, monkeypatch):
    home = tmp_path / "home"
    write(tmp_path / "path/kit/walk.py", PLAIN)
    write(home / "adapted.py", PLAIN)
    program(home / "walker", WALKER)
    with chdir(home), monkeypatch.context() as patch:
        patch.syspath_prepend(tmp_path / "path")
        small(["./walker", "kit.walk:fmin"], no_baseline=True)
        small("adapted.py,adapter=penalty", "held", suite="bbob-constrained", no_baseline=True)
        assert command("bundle", "out", "held", "--to", tmp_path / "b.zip") == 0
    shutil.rmtree(home), shutil.rmtree(tmp_path / "path")
    assert command("repeat", "trials", unpacked(tmp_path / "b.zip", tmp_path), "--jobs", 1) == 0


@pytest.mark.parametrize(
    "sample", sorted(ROOT.glob("tests/driver/stores/*-bbob.sqlite")), ids=lambda file: file.stem
)
def test_an_earlier_store_is_packed_and_left_as_it_is(here, sample):
    Path("old").mkdir()
    shutil.copy(sample, "old/store.sqlite")
    old = bbob_arena.load("old")
    files = [f"--stored-only={label.name}" for label in old.solvers if "." in label.spec]
    assert command("bundle", "old", "--to", "b.zip", *files) == 0
    assert contents(Path("old")) == {Path("old/store.sqlite"): sample.read_bytes()}
    packed = bbob_arena.load(unpacked("b.zip", here) / "results/old")
    assert [t._replace(error="") for t in packed.trials] == [
        t._replace(error="") for t in old.trials
    ]


@pytest.mark.parametrize(
    "words, said",
    [
        ("bundle nowhere --to b.zip", "not the output folder"),
        ("bundle out --to out/store.sqlite", "ends in .zip"),
        ("bundle out --to out/trials.csv/b.zip", "cannot write"),
        ("bundle out --to b.zip --include nothing", "no file or folder 'nothing'"),
        ("bundle out --to b.zip --include out", "holds trials"),
        ("bundle out --to b.zip --stored-only dee", "unknown label"),
        ("repeat tables out", "not an unpacked bundle"),
        ("repeat trials .", "outside the bundle"),
    ],
)
def test_bad_input(here, capsys, words, said):
    small(no_baseline=True)
    write(here / "bundle.json", '{"format": 1, "experiments": [{"name": "../x", "start": "code"}]}')
    assert command(*words.split()) == 2
    assert said in capsys.readouterr().err and not list(here.glob("*.zip*"))


def test_a_comparison_with_a_label_of_another_experiment_stays(here, capsys):
    small("pso", "second")
    small(no_report=False, summary_only=True, compare="second/data/pso,label=old", against="old")
    assert command("bundle", "out", "second", "--to", "both.zip") == 0
    assert "left out" not in capsys.readouterr().out
    for what in "tables", "trials":
        top = unpacked("both.zip", here / what)
        assert command("repeat", what, top) == 0
        ranking = (top / "results/out/report/tables/ranking.csv").read_text()
        assert ranking == Path("out/report/tables/ranking.csv").read_text() and "old" in ranking


@pytest.mark.parametrize(
    ("data", "said"), [("2009/BFGS", "Add --download"), ("../../../out", "outside the bundle")]
)
def test_repeating_fetches_and_reads_nothing_from_outside(here, capsys, monkeypatch, data, said):
    monkeypatch.delattr("bbob_arena.postprocess.read.online.download")
    small()
    assert command("bundle", "out", "--to", "one.zip") == 0
    top = unpacked("one.zip", here)
    file = top / "results/out/experiment.toml"
    file.write_text(f"compare = ['{data}']\n{file.read_text()}")
    for what in "tables", "trials":
        assert command("repeat", what, top) == 2
        assert said in capsys.readouterr().err


def test_an_editable_plugin_runs_again_where_it_is_not_installed(tmp_path, monkeypatch):
    site = shutil.copytree(ROOT / "examples/plugin", tmp_path / "site")
    write(site / "plug-1.dist-info/METADATA", "Name: plug\nVersion: 1\n")
    points = "[bbob_arena.solvers]\ncompass = compass.search\n"
    points += "[bbob_arena.suites]\nvalleys = compass.valleys\n"
    write(site / "plug-1.dist-info/entry_points.txt", points)
    (tmp_path / "home").mkdir()
    with chdir(tmp_path / "home"), monkeypatch.context() as patch:
        patch.syspath_prepend(site)
        small("compass", suite="valleys", instances=1, engine="auto", no_baseline=True)
        assert command("bundle", "out", "--to", tmp_path / "b.zip") == 0
    shutil.rmtree(site)
    assert command("repeat", "trials", unpacked(tmp_path / "b.zip", tmp_path), "--jobs", 1) == 0


def test_a_folder_with_only_a_tuning_is_passed_over(here, capsys):
    small(output="all/tuning")  # an experiment may have that name
    flags = "--functions=1", "--dimensions=2", "--budget=9", "--trials=2", "--jobs=1", "--quiet"
    pytest.importorskip("optuna")
    with without_workers():
        assert command("tune", "pso", "--param", "inertia=0.4..0.8", *flags, "--output=all/t") == 0
    assert command("bundle", "all", "--to", "b.zip") == 0
    assert [place.name for place in unpacked("b.zip", here).glob("results/*")] == ["tuning"]
    assert command("bundle", "all/t", "--to", "b.zip") == 2
    assert "is not the output folder" in capsys.readouterr().err
