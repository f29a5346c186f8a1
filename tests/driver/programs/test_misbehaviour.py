"""A program that misbehaves costs one trial, with its cause named, and leaves no process."""

import os
import sys
import threading
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.driver.loading.programs import launch
from bbob_arena.driver.loading.programs.protocol import ProgramError, numbers
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.problem import BadPoint
from programs import launched, program
from support import WINDOWS, Interruptible, gone, posix, until, write

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells")

FAULTS = {
    "exits": ("sys.exit(3)", "exited with status 3"),
    "crashes": ("import ctypes; ctypes.windll.kernel32.ExitProcess(0xC0000005)", "access violation")
    if WINDOWS
    else ("os.kill(os.getpid(), 9)", "ended by signal 9"),
    "dies in a request": ("os.write(1, b'@f 1 2'); os._exit(1)", "exited with status 1"),
    "too few numbers": ("ask(1, 2, 3)", "sent 3 numbers after @f, where it takes 2"),
    "no numbers": ("ask()", "sent 0 numbers"),
    "a word": ("ask(1, 'null')", "'null', which is not a number"),
    "a decimal comma": ("ask('1,5')", "Write a decimal point"),
    "NaN": ("ask(1, 'nan')", "x holds NaN"),
    "an endless line": ("while True: os.write(1, b'@f' + b' 1' * 9999)", "a line of over"),
    "prints for ever": ("while True: print('last words')", "lines of output without a request"),
    "prints empty lines": ("while True: print()", "lines of output without a request"),
    "warns for ever": ("while True: os.write(2, b'last words ' * 999)", "bytes of output"),
    "never reads": ("while True: print('@f', '1 ' * 9998)", "does not read the answers"),
    "closes its output": ("os.close(1); time.sleep(99)", "closed its output, and did not end"),
}
FAMILY = """
import subprocess
sleeper = [sys.executable, "-S", "-c", "import time; time.sleep(99)"]
sessions = False, sys.platform == "linux"
children = [subprocess.Popen(sleeper, start_new_session=new).pid for new in sessions]
with open(__file__ + ".pids", "a") as file:
    print(os.getpid(), os.getppid(), *children, file=file)
ask(1, 2)
"""


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(launch, "TICK", 0.02)
    monkeypatch.setattr(launch, "LONGEST", 10**6)
    monkeypatch.setattr(launch, "MOST_LINES", 10**4)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_the_last_output(fault, tmp_path, impatient, capsys):
    if WINDOWS and fault == "closes its output":
        pytest.skip("the shell of a batch file holds it open")
    body, cause = FAULTS[fault]
    file = program(tmp_path / "bad", f"ask(0, 0); print('last words', flush=True)\n{body}")
    with pytest.raises((ProgramError, BadPoint), match=cause) as raised:
        launched(file, budget=10**6)
    assert "last words" in raised.value.__notes__[0] and len(raised.value.__notes__[0]) < 3000
    assert len(capsys.readouterr().err) < 101_000


@linux
@pytest.mark.parametrize("line", ["b'@f 1 2'", "b'working... @f 1 2\\n'", "b''"])
def test_a_request_that_never_arrives_needs_no_timeout(line, tmp_path, impatient):
    file = program(tmp_path / "bad", f"os.write(1, {line}); os.read(0, 1)")
    with pytest.raises(ProgramError, match="flush the output"):
        launched(file)


def test_neither_a_slow_program_nor_a_slow_function_is_a_fault(tmp_path, impatient):
    file = program(tmp_path / "slow", "time.sleep(0.5); ask(1, 2); ask(3, 4)")
    pause = iter([0.5])
    assert len(launched(file, lambda _: time.sleep(next(pause, 0)) or 0).points) == 2


@posix("FIFOs")
@pytest.mark.parametrize(
    "idle",
    [
        "threading.Event().wait(0.6)",
        "select.select([], [], [], 0.6)",
        "os.read(os.open(__file__ + '.fifo', os.O_RDWR), 1)",
    ],
)
def test_a_program_may_idle_while_a_thread_reads_its_input(idle, tmp_path, impatient):
    body = f"""
    import select, threading
    (reader := threading.Thread(target=input)).start()
    {idle}
    print("@f 1 2", flush=True)
    reader.join()
    """
    os.mkfifo(fifo := tmp_path / "patient.fifo")
    with fifo.open("r+b", buffering=0) as outsider:
        (timer := threading.Timer(0.8, outsider.write, [b"!"])).start()
        assert len(launched(program(tmp_path / "patient", body)).points) == 1
        timer.cancel()


@linux
def test_an_unflushed_request_is_noticed_below_a_script_and_beside_idle_threads(
    tmp_path, impatient
):
    body = "import threading as t; t.Thread(target=t.Event().wait).start(); os.read(0, 1)"
    script = write(tmp_path / "start", f"#!/bin/sh\n'{program(tmp_path / 'bad', body)}'\nexit")
    script.chmod(0o755)
    with pytest.raises(ProgramError, match="flush the output"):
        launched(script)


@posix("#!")
def test_a_missing_interpreter_is_named(tmp_path):
    (file := write(tmp_path / "bad", "#!/no/such/thing\n")).chmod(0o755)
    with pytest.raises(ProgramError, match=r"could not start: .* its first line"):
        launched(file)


@pytest.mark.parametrize("end", ["sys.exit(1)", "time.sleep(99)", "while True: print('@f 1 2')"])
def test_once_the_trial_is_over_nothing_is_a_fault(end, tmp_path, impatient):
    assert len(launched(program(tmp_path / "rude", f"ask(*range(10))\n{end}")).points) == 5


def family(file):
    pids = file.with_name(f"{file.name}.pids")
    return [int(pid) for pid in pids.read_text().split()] if pids.exists() else []


def test_children_end_with_their_trial(tmp_path):
    launched(file := program(tmp_path / "parent", FAMILY))
    assert len(family(file)) == 4
    until(lambda: all(map(gone, family(file))), 0 if sys.platform == "linux" else 10)


def test_a_hang_and_a_crash_cost_one_trial_each(tmp_path):
    body = """
print("last words", file=sys.stderr, flush=True)
if given["dimension"] == "3":
    sys.exit(7)
"""
    body += f"if given['dimension'] == '2':\n    exec({FAMILY!r}); time.sleep(99)\nask(*range(25))"
    file = program(tmp_path / "bad", body)
    settings = {"functions": 1, "instances": 1, "budget": 5, "engine": "coco", "jobs": 1}
    quiet = {"no_baseline": True, "no_report": True, "quiet": True, "output": tmp_path / "out"}
    hung, crashed, fine = bbob_arena.run(
        file, dimensions="2,3,5", timeout=2, **settings, **quiet
    ).trials
    assert (hung.status, crashed.status, fine.status) == ("timeout", "failed", "budget")
    assert "timeout of 2 s" in hung.error and "status 7" in crashed.error
    assert "| last words" in hung.error and "| last words" in crashed.error
    assert len(family(file)) == 4
    until(lambda: all(map(gone, family(file))), 10)


@pytest.mark.parametrize(("command", "name"), [("run", "SIGINT"), ("replay", "SIGKILL")])
def test_no_process_outlives_a_command_that_is_ended(command, name, tmp_path):
    file = program(tmp_path / "parent", FAMILY + "time.sleep(99)")
    flags = ["--function=1", "--dimension=2", "--instance=1"]
    if command == "run":
        flags = [*(flag.replace("=", "s=") for flag in flags), "--no-baseline", "--jobs=1"]
    words = [command, "--solver", file, "--engine=coco", *flags]
    with Interruptible(*words, cwd=tmp_path) as process:
        until(lambda: family(file))
        process.end_by(name)
    until(lambda: all(map(gone, family(file))), 10)


def test_a_file_that_the_system_cannot_run_is_named(tmp_path):
    (file := tmp_path / "bad.exe").write_bytes(bytes(100))
    file.chmod(0o755)
    with pytest.raises(ProgramError, match="could not start"):
        launched(file)


@given(st.lists(st.floats(allow_nan=False)), st.sampled_from(["%r", "%.17g", "%+.20E", "%.0f"]))
def test_numbers_are_read_as_float_reads_them(values, form):
    words = [form % value for value in values]
    for line in " ".join(words), " ".join([*words, "-0", "1"]), "\t ".join([*words, ".5\r\n"]):
        expected = np.array([float(word) for word in line.split()])
        assert np.array(numbers(line.encode())).tobytes() == expected.tobytes()


@posix("#!")
def test_a_script_with_windows_line_ends_runs_unless_a_shell_would_misread_it(tmp_path):
    file = program(tmp_path / "saved", "ask(1, 2)")
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    assert np.array_equal(launched(file).points, [[1, 2]])
    file.write_bytes(b"#!/usr/bin/env sh\r\necho @f 3 4\n")
    assert np.array_equal(launched(file).points, [[3, 4]])
    file.write_bytes(b"#!/usr/bin/env sh\r\necho @f 3 4\r\n")
    with pytest.raises(InputError, match="saved has Windows line ends"):
        launched(file)
