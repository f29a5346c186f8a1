"""Output folders on awkward file systems, and tidying them."""

import errno
import shutil
import socket
import subprocess
import sys

import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.driver.loading import naming
from support import WINDOWS, data_of, rows

SMALL = {"functions": "1-2", "dimensions": 2, "instances": 1, "budget": 30, "no_report": True}


def run(output, solvers=("de", "pso"), **settings):
    return bbob_arena.run(solvers, output=output, jobs=1, **SMALL | settings)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return run(tmp_path_factory.mktemp("folders") / ("50% #1" + "?" * (not WINDOWS))).output


@pytest.fixture
def output(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "out")


def test_a_removed_label_leaves_the_exports_and_returns_whole(output, finished):
    assert main(["remove", str(output), "de", "random-search"]) == 0
    assert {row["solver"] for row in rows(output)} == {"pso"}
    assert [folder.name for folder in (output / "data").iterdir()] == ["pso"]
    assert run(output, functions=1).ran == []
    assert data_of(output) == data_of(finished)


def test_a_renamed_label_keeps_its_place_its_trials_and_its_earlier_settings(output, finished):
    run(output, "de", seed=2, no_baseline=True)
    assert main(["rename", str(output), "de", "DE & co"]) == 0
    assert [row["solver"] for row in rows(output)][::2] == ["DE & co", "pso", "random-search"]
    assert not (output / "data/de").exists()
    assert "algId = 'DE & co'" in (output / "data/DE & co/bbobexp_f1.info").read_text()
    assert run(output, "de,label=DE & co").ran == []
    assert main(["rename", str(output), "DE & co", "de"]) == 0
    assert data_of(output) == data_of(finished)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("remove de psi", "Did you mean 'pso'"),
        ("rename absent x", "unknown label 'absent'"),
        ("rename de PSO", "'pso' is taken"),
        ("rename de ../x", "'../x'"),
    ],
)
def test_a_refused_tidying_changes_nothing(output, command, words, capsys):
    before, (name, *labels) = (output / "store.sqlite").read_bytes(), command.split()
    assert main([name, str(output), *labels]) == 2
    assert words in capsys.readouterr().err
    assert (output / "store.sqlite").read_bytes() == before


def test_list_shows_one_solver_and_can_be_called_again(capsys):
    assert [main(["list", name]) for name in ("cmaes", "Random_Search", "cmeas")] == [0, 0, 2]
    out, message = capsys.readouterr()
    assert [line.split()[0] for line in out.splitlines() if line[:1].strip()] == [
        "cmaes",
        "random-search",
    ]
    assert "Did you mean 'cmaes'" in message


@pytest.mark.skipif(WINDOWS, reason="the limit is that of SQLite on Unix")
def test_the_longest_path_works_and_a_longer_one_is_named(finished, tmp_path):
    deep = tmp_path.resolve() / ("x" * 200)
    room = 512 - len(f"{deep}//store.sqlite-journal")
    assert len(run(deep / ("y" * room), "de").trials) == 4
    for command in (run, bbob_arena.load):
        with pytest.raises(bbob_arena.InputError, match="too long for SQLite, by 1 byte"):
            command(deep / ("z" * (room + 1)))
    assert len(list(deep.iterdir())) == 1


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
def test_without_locks_one_command_at_a_time_uses_the_folder(output, monkeypatch, code):
    def unsupported(*_):
        raise OSError(code, "no locks here")

    fcntl = pytest.importorskip("fcntl")
    monkeypatch.setattr(fcntl, "flock", unsupported)
    monkeypatch.setattr(fcntl, "lockf", unsupported)
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as rival:
        (output / f".lock-{socket.gethostname()}-{rival.pid}").touch()
        for command in (run, bbob_arena.load):
            with pytest.raises(bbob_arena.InputError, match=r"busy.*no locks"):
                command(output)
        rival.kill()
    assert len(run(output, instances="1-2").ran) == 6
    assert not list(output.glob(".lock-*"))

    (output / ".lock-another-node-1").touch()
    with pytest.raises(bbob_arena.InputError, match=r"delete .*another-node-1"):
        run(output)


def test_names_of_devices_are_refused_on_windows(monkeypatch):
    monkeypatch.setattr(naming.sys, "platform", "win32")
    assert naming.checked("console") == "console"
    for label in ("CON", "nul.v2", "Com1"):
        with pytest.raises(bbob_arena.InputError, match="device"):
            naming.checked(label)
