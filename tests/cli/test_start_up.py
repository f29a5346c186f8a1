"""Ctrl-C or a full disk, before the first trial."""

import subprocess
import sys

import pytest

from support import COMMAND, arena, posix

RUN = "run", "--solver=de", "--dimensions=2", "--functions=1", "--budget=9", "--no-report"
# A real signal, as the module in the first argument is imported. The second says what meets it.
PRESSED = """
import signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)

def plain():
    signal.raise_signal(signal.SIGINT)

def swallowed():
    try:
        plain()
    except BaseException:
        pass

def replaced():
    try:
        plain()
    except BaseException:
        raise ImportError("as a compiled module does") from None

def finalizer():
    type("Doomed", (), {"__del__": lambda _: plain()})()
    time.sleep(20)

module, press = sys.argv.pop(1), globals()[sys.argv.pop(1)]
sys.addaudithook(lambda event, details: event == "import" and details[0] == module and press())
from bbob_arena.cli import main
sys.exit(main())
"""
MOMENTS = [
    ("bbob_arena.cli.signals", "plain"),
    ("argparse", "plain"),
    ("numpy", "swallowed"),
    ("filelock", "replaced"),
    ("filelock", "finalizer"),
]


@pytest.mark.parametrize(("module", "press"), MOMENTS)
def test_ctrl_c_during_an_import_gives_one_message(module, press, tmp_path):
    command = [sys.executable, "-P", "-c", PRESSED, module, press, *RUN]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 130, done.stderr
    assert done.stderr.startswith("Interrupted.") and done.stderr.count("\n") == 1


def test_nothing_is_imported_before_ctrl_c_is_taken():
    code = "import sys; old = {*sys.modules}; import bbob_arena.cli; print(*{*sys.modules} - old)"
    new = subprocess.check_output([sys.executable, "-P", "-c", code], text=True).split()
    assert sorted(new) == ["bbob_arena", "bbob_arena.cli"]


@posix("limit on the size of files")
def test_no_room_for_any_file_gives_one_message(tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    (tmp_path / "mine.py").write_text("def fmin(problem, budget): pass")
    said = arena(*RUN, "--solver=mine.py", cwd=tmp_path, expect=1, preexec_fn=limit).stderr
    assert "no temporary folder can be written to" in said and said.count("\n") == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has /dev/full")
def test_no_room_for_the_printed_output_gives_one_message():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = subprocess.run([*COMMAND, "clients"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert "Is the disk full?" in done.stderr and done.stderr.count("\n") == 1
