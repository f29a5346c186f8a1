"""Signals, full disks, rivals for a folder, and damage."""

import os
import random
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing, suppress

import psutil
import pytest

import bbob_arena
from support import WINDOWS, Interruptible, arena, data_of, gone, posix, until, write

SLOW = """
    import os, time

    def fmin(problem, budget, rng):
        problem(rng.uniform(-5, 5, (budget, problem.dimension)))
        time.sleep(float(os.environ.get("PAUSE", 0)))
        if os.environ.get("HANG") and problem.id_function > 1:
            open(f"hanging-{os.getpid()}", "w").close()
            time.sleep(1000)
"""
RUN = [
    "run",
    "--solver",
    "slow.py",
    "--dimensions",
    "2",
    "--budget",
    "100",
    "--no-baseline",
    "--no-report",
    "--jobs",
    "2",
]


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    write(folder / "slow.py", SLOW)
    arena(*RUN, "--output", "out", cwd=folder)
    return folder


@pytest.fixture
def place(uninterrupted, tmp_path):
    shutil.copy(uninterrupted / "slow.py", tmp_path)
    return tmp_path


def start(place, **environment):
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    return Interruptible(*RUN, "--output=out", cwd=place, env=os.environ | environment, **streams)


def stored(place):
    with suppress(bbob_arena.InputError):
        return len(bbob_arena.load(place / "out").trials)
    return 0


def assert_resumes(place, uninterrupted):
    before = stored(place)
    assert f"{before} of 360 trials are stored" in arena(*RUN, "--output", "out", cwd=place).stderr
    assert data_of(place / "out") == data_of(uninterrupted / "out")


def test_kills_at_random_moments_change_nothing(place, uninterrupted):
    chance, counts = random.Random(1), [0]
    for kill in range(8):
        with start(place, PAUSE="0.05") as process:
            if kill % 4:  # else during start-up
                until(lambda: stored(place) > counts[-1] or process.poll() is not None)
            elif kill == 4:
                until(lambda: (place / "out/.lock").exists())
            time.sleep(chance.uniform(0, 0.55))
            process.kill()
        counts.append(stored(place))
    assert counts == sorted(counts)
    assert len(set(counts)) > 3
    assert_resumes(place, uninterrupted)


@pytest.mark.parametrize(
    "sign", ["SIGINT", pytest.param("SIGTERM", marks=posix("SIGTERM")), "SIGKILL"]
)
def test_a_signal_keeps_what_is_finished_and_leaves_no_worker(place, sign):
    scratch = place / "tmp"
    scratch.mkdir()
    with start(place, HANG="1", TMPDIR=str(scratch)) as process:
        until(lambda: len(list(place.glob("hanging-*"))) == 2 and stored(place) == 15)
        workers = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
        if sign == "SIGINT":
            assert "busy" in arena(*RUN, "--output", "out", cwd=place, expect=2).stderr
            assert "345 trials missing" in arena("status", place / "out").stdout
        process.end_by(sign)
        messages = process.communicate(timeout=20)[1]
    assert process.returncode == (130 if sign != "SIGKILL" else 1 if WINDOWS else -9)
    assert "Traceback" not in messages
    until(lambda: all(map(gone, workers)), 20)
    assert len(workers) >= 2 and not list(scratch.iterdir())
    assert [trial.status for trial in bbob_arena.load(place / "out").trials] == ["budget"] * 15


def test_ctrl_c_ends_a_solver_that_hangs_as_it_is_loaded(tmp_path):
    write(tmp_path / "slow.py", "import time; open('loading', 'w').close(); time.sleep(99)")
    with start(tmp_path) as process:
        until((tmp_path / "loading").exists)
        process.end_by("SIGINT")
        assert process.wait(30) == 130


@posix("limit on the size of files")
def test_a_full_disk_loses_nothing_committed(place, uninterrupted):
    import resource

    arena(*RUN, "--output", "out", "--functions", 1, cwd=place)
    room = (place / "out/store.sqlite").stat().st_size + 50_000

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    messages = arena(*RUN, "--output", "out", cwd=place, expect=1, preexec_fn=limit).stderr
    assert "Is the disk full?" in messages and "Traceback" not in messages
    assert 15 <= stored(place) < 360
    assert_resumes(place, uninterrupted)


@posix("limit on the size of files")
def test_a_log_cut_short_by_a_full_scratch_disk_fails_its_trial(tmp_path):
    import resource

    def fmin(problem, budget, rng):
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, resource.RLIM_INFINITY))
        problem(rng.random((budget, 2)))

    one = {"functions": 1, "dimensions": 2, "instances": 1, "no_baseline": True, "no_report": True}
    (trial,) = bbob_arena.run(fmin, budget=500, engine="coco", output=tmp_path, **one).trials
    assert trial.failed and "cut short" in trial.error


def test_damaged_or_deleted_exports_are_rebuilt(place, uninterrupted):
    output = shutil.copytree(uninterrupted / "out", place / "out")
    (output / "trials.csv").unlink()
    shutil.rmtree(output / "data/slow/data_f3")
    file = output / "data/slow/data_f1/bbobexp_f1_DIM2.dat"
    file.write_text(file.read_text().replace("1", "2"))
    assert_resumes(place, uninterrupted)


def execute(file, statement):
    with closing(sqlite3.connect(file)) as database, database:
        database.execute(statement)


DAMAGE = {
    "emptied": lambda file: file.write_bytes(b""),
    "overwritten": lambda file: file.write_bytes(b"not a database" * 100),
    "truncated": lambda file: file.write_bytes(file.read_bytes()[:100_000]),
    "one log": lambda file: execute(file, "UPDATE logs SET log = zeroblob(9) WHERE trial = 7"),
    "newer": lambda file: execute(file, "PRAGMA user_version = 99"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_or_newer_store_is_named_and_untouched(place, uninterrupted, damage):
    file = shutil.copytree(uninterrupted / "out", place / "out") / "store.sqlite"
    DAMAGE[damage](file)
    before = file.read_bytes()
    message = arena(*RUN, "--output", "out", "--seed", 2, cwd=place, expect=2).stderr
    assert ("newer format 99" if damage == "newer" else "is damaged") in message
    assert message.count("\n") == 1
    assert file.read_bytes() == before
    assert data_of(place / "out") == data_of(uninterrupted / "out")
