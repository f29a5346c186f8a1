"""What goes wrong on Windows, in a form that shows on any system."""

import errno
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import psutil
import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.driver import files
from bbob_arena.driver.errors import Halted, how_it_ended
from bbob_arena.driver.loading.code import from_file
from bbob_arena.driver.loading.programs.files import files_of
from bbob_arena.driver.loading.programs.languages import EXECUTABLE
from bbob_arena.driver.parallel import worker
from bbob_arena.driver.store import folder
from bbob_arena.driver.store.experiment.file import Report, record_report
from bbob_arena.driver.store.sharing import snapshot
from bbob_arena.postprocess.report import recall_options
from bbob_arena.solvers.common.options import _memory
from reports import ask_cocopp
from support import WINDOWS, arena, gone, rows, until, without_workers, words_of, write

ONE = {"functions": 1, "dimensions": 2, "instances": 1, "engine": "coco", "no_baseline": True}


def test_cocopp_is_imported_without_its_fallback(tmp_path):
    script = (
        "import pathlib\n"
        "from bbob_arena.postprocess.cocopp.process import import_cocopp\n"
        "import_cocopp(pathlib.Path.cwd())"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert b"failed to connect" not in done.stderr
    assert ask_cocopp("answer = len(cocopp.archives.bbob)") == 0


def test_a_solver_may_print_what_the_encoding_lacks(tmp_path):
    source = "def fmin(problem, budget):\n    print('\\u03c3')\n    problem([0, 0])"
    write(tmp_path / "greek.py", source)
    flags = "--functions 1 --dimensions 2 --instances 1 --no-baseline --no-report --output out"
    narrow = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = arena("run", "--solver", "greek.py", *flags.split(), cwd=tmp_path, env=narrow)
    assert "\\u03c3" in done.stderr
    assert [row["evaluations"] for row in rows(tmp_path / "out")] == ["1"]


def test_an_unbuffered_solver_keeps_its_last_words(monkeypatch, capfd):
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    with worker.Worker() as other, pytest.raises(worker.Died):
        other.call(exec, "import os; print('so far', end=''); os._exit(3)")
    assert "so far" in capfd.readouterr().err


def test_a_table_has_one_layout_in_any_encoding(tmp_path):
    with without_workers():
        bbob_arena.run("de", budget=10, no_report=True, output=tmp_path, **ONE)
    wide, narrow = (
        arena("status", tmp_path, env=os.environ | {"PYTHONIOENCODING": name}, encoding=name).stdout
        for name in ("utf-8", "cp1252")
    )
    assert "───" in wide and narrow == wide.replace("─", "-")


@pytest.mark.parametrize(
    ("file", "address"),
    [
        (PureWindowsPath(r"\\server\share\a b\s"), "file:////server/share/a%20b/s"),
        (PureWindowsPath(r"C:\a#b\s"), "file:///C:/a%23b/s"),
        (PurePosixPath("/a?b/s"), "file:///a%3Fb/s"),
    ],
)
def test_sqlite_is_given_no_server(file, address):
    assert files.address_of(file) == address


def test_a_timeout_ends_a_solver_and_its_children_without_any_other_program(tmp_path, monkeypatch):
    def fmin(problem, budget):
        child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(99)"])
        (tmp_path / "child").write_text(str(child.pid))
        child.wait()

    monkeypatch.setenv("PATH", "")
    (trial,) = bbob_arena.run(
        fmin, timeout=2, no_report=True, output=tmp_path / "out", **ONE
    ).trials
    assert trial.status == "timeout"
    until(lambda: gone(int((tmp_path / "child").read_text())), 10)


@pytest.mark.parametrize("hang", ["time.sleep(99)", "while True: problem([1, 1])"])
def test_a_timeout_tells_where_it_hung_without_an_alarm(hang, tmp_path):
    source = "import signal, time\nvars(signal).pop('setitimer', None)\n"
    source += f"def fmin(problem, budget):\n    problem([0, 0])\n    {hang}"
    settings = {"budget": 10**9, "timeout": 0.5, "no_report": True, "output": tmp_path / "out"}
    (trial,) = bbob_arena.run(write(tmp_path / "slow.py", source), **settings, **ONE).trials
    assert trial.status == "timeout" and trial.evaluations and hang in trial.error


WORDS = [r"results\bbob", "de,label=A & B", "it's", 'say "so"', "a b\\", ""]


def test_a_printed_command_means_the_same_to_the_shell():
    assert words_of(files.pasteable(*WORDS)) == WORDS


def test_a_printed_command_has_no_single_quotes_on_windows(monkeypatch):
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="win32"))
    line = r'''results\bbob "de,label=A & B" "it's" "say \"so\"" "a b\\" ""'''
    assert files.pasteable(*WORDS) == line


def test_the_memory_that_limits_a_population_is_the_machines():
    assert _memory() == pytest.approx(psutil.virtual_memory().total, rel=0.05)


def test_a_call_is_answered_where_the_main_thread_must_not_read(monkeypatch):
    monkeypatch.setattr(worker, "DEAF_READS", True)
    with worker.Worker() as other:
        assert other.call(pow, 2, 10) == 1024
        with pytest.raises(worker.Died, match="exited with status 3"):
            other.call(os._exit, 3)


@pytest.mark.parametrize(
    ("status", "words"),
    [
        (3, "exited with status 3"),
        (3221225477, "crashed with status 0xC0000005 (access violation)"),
        (3221226505, "crashed with status 0xC0000409"),
        (4294967295, "exited with status 4294967295"),
    ],
)
def test_a_crash_is_named(status, words):
    assert how_it_ended(status) == words


@contextmanager
def in_use(file):
    """As in Excel: Windows will not replace or delete it. Elsewhere we refuse in its stead."""

    def guarded(change):
        def attempt(*paths, **options):
            if Path(paths[-1]).name == file.name:
                raise PermissionError(errno.EACCES, "in use", str(file))
            return change(*paths, **options)

        return attempt

    with file.open("rb"), pytest.MonkeyPatch.context() as patch:
        for name in () if WINDOWS else ("replace", "unlink"):
            patch.setattr(os, name, guarded(getattr(os, name)))
        yield


@pytest.mark.parametrize("name", ["trials.csv", "report/tables/ert.csv", "report/figures/old.pdf"])
def test_a_file_in_use_is_named_and_never_passes_for_a_current_one(name, tmp_path):
    def run(budget):
        with without_workers():
            return bbob_arena.run("de", budget=budget, summary_only=True, output=tmp_path, **ONE)

    run(10)
    file = write(tmp_path / name, "outdated")
    with in_use(file), pytest.raises(Halted, match=f"{file.name}|{file.parent.name}'\\)") as raised:
        run(20)
    assert ("open in another program" in str(raised.value)) == WINDOWS
    assert run(20).ran == []
    assert not file.exists() or file.read_text("utf-8") != "outdated"


@pytest.mark.parametrize("change", ["rename de new", "remove de"])
def test_a_change_of_labels_that_meets_a_file_in_use_says_how_to_finish(change, tmp_path, capsys):
    with without_workers():
        bbob_arena.run(["de", "pso"], budget=10, no_report=True, output=tmp_path, **ONE)
    command, *labels = change.split()
    with in_use(tmp_path / "trials.csv"):
        assert main([command, str(tmp_path), *labels])
    advice = words_of(capsys.readouterr().err.partition("up to date: bbob-arena ")[2].strip())
    assert main([*advice, "--summary-only"]) == 0
    assert {row["solver"] for row in rows(tmp_path)} == {"pso", *labels[1:]}
    assert not (tmp_path / "data/de").exists()


def test_a_file_in_use_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    file = write(tmp_path / "trials.csv", "old")
    monkeypatch.setattr(files, "PAUSES", [0.01])
    with ExitStack() as scanner:
        scanner.enter_context(in_use(file))
        monkeypatch.setattr(files, "time", SimpleNamespace(sleep=lambda _: scanner.close()))
        files.write_atomically(file, "new")
    assert file.read_text() == "new"


def test_a_writers_journal_is_seen_without_being_touched(tmp_path, monkeypatch):
    store, touched = write(tmp_path / "store.sqlite", ""), []
    assert snapshot._at_rest(store)
    write(tmp_path / "store.sqlite-journal", "")

    def noted(look):
        return lambda path, **how: touched.append(path) or look(path, **how)

    monkeypatch.setattr(os, "stat", noted(os.stat))
    monkeypatch.setattr(os.path, "realpath", noted(os.path.realpath))
    assert snapshot._at_rest(folder._file_of(tmp_path)) is None
    assert not any(str(path).endswith("-journal") for path in touched)


def test_a_link_in_place_of_a_folder_goes_and_its_files_stay(tmp_path):
    mine, link = write(tmp_path / "paper/mine.pdf", ""), tmp_path / "figures"
    with suppress(OSError):
        link.symlink_to(mine.parent, target_is_directory=True)
    if not link.is_symlink():
        pytest.skip("no links can be made here")
    files.remove_folder(link)
    assert mine.exists() and not link.exists()


def test_merge_expands_a_star_that_the_shell_has_left(tmp_path):
    with without_workers():
        for k in 1, 2:
            output = tmp_path / f"part [a] {k}"
            bbob_arena.run("de", budget=10, no_report=True, output=output, **ONE | {"functions": k})
    assert main(["merge", str(tmp_path / "out"), str(tmp_path / "part [a] *")]) == 0
    assert [row["function"] for row in rows(tmp_path / "out")] == ["1", "2"]


def test_the_longest_timeout_is_one_that_a_timer_takes(tmp_path, capfd):
    results = bbob_arena.run("de", budget=10, timeout=1e8, no_report=True, output=tmp_path, **ONE)
    assert not results.failed and "Traceback" not in capfd.readouterr().err


def test_a_programs_files_are_in_one_order_and_a_batch_file_beside_it_is_none(tmp_path):
    for name in "helper.R", "MyES.R", "build.bat":
        write(tmp_path / name, "")
    assert list(files_of(tmp_path / "MyES.R", EXECUTABLE)) == ["MyES.R", "helper.R"]


@pytest.mark.parametrize(
    ("program", "text", "called"),
    [
        ("go.bat", '@"%~dp0climber" --fast', ["Climber.exe"]),
        ("go.CMD", "call HELPER\npowershell -File tidy.ps1", ["helper.bat", "tidy.ps1"]),
        ("go.R", 'system("climber")  # with no helper', ["Climber.exe"]),
        ("go.exe", "\0 climber helper", []),
    ],
)
def test_a_program_rests_on_what_windows_finds_by_its_stem(program, text, called, tmp_path):
    for name in "Climber.exe", "rival.exe", "helper.bat", "tidy.ps1":
        write(tmp_path / name, "")
    assert set(files_of(write(tmp_path / program, text), EXECUTABLE)) == {program, *called}


def test_a_rival_that_another_system_had_is_said_to_be_gone(tmp_path):
    with without_workers():
        bbob_arena.run("de", budget=10, no_report=True, output=tmp_path, **ONE)
    (tmp_path / "report").mkdir()
    for rival in r"Q:\data\rival", "/data/rival":
        record_report(tmp_path, Report(compare=[rival]))
        with pytest.raises(bbob_arena.InputError, match="rival, which is gone"):
            recall_options(bbob_arena.load(tmp_path), ())


def test_the_copy_of_a_solver_has_its_files_true_names(tmp_path):
    write(tmp_path / "algo/__init__.py", "from .search import Search")
    search = write(tmp_path / "algo/search.py", "def Search(problem, budget): return 'first'")
    if not search.with_name("Search.py").exists():
        pytest.skip("this disk tells cases apart")
    code = from_file(str(write(tmp_path / "mine.py", "from algo import Search as fmin")), "fmin")
    search.write_text("edited during the run")
    with worker.Worker() as other:
        assert other.call(eval, "code.load()(0, 0)", {"code": code}) == "first"
