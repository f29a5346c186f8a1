"""What many tests share."""

import csv
import ctypes
import os
import signal
import subprocess
import sys
import textwrap
import time
from ast import literal_eval
from contextlib import contextmanager, nullcontext
from pathlib import Path

import numpy as np
import psutil
import pytest

from bbob_arena.solvers.common.stepper import Box
from bbob_arena.suites import Problem
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.objective import Objective, Trace
from bbob_arena.suites.registry import NAMES, suite_named

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT.parent / "shared" / "reference"
needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="no reference data in ../shared/reference"
)
WINDOWS = sys.platform == "win32"
WINE = WINDOWS and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version")
LAYERS = [
    *("suites", "solvers", "driver", "postprocess", "api"),
    *("papers", "tuning", "gating", "audit", "studies", "cli"),
]
COMMAND = [sys.executable, "-P", "-m", "bbob_arena"]


def posix(feature):
    """Skip on Windows."""
    return pytest.mark.skipif(WINDOWS, reason=f"Windows has no {feature}")


class Recorded(Objective):
    """A plain function on a box, which keeps every point and value."""

    def __init__(self, function, dimension, lower=-5.0, upper=5.0, target=None):
        super().__init__(np.broadcast_to(lower, dimension), np.broadcast_to(upper, dimension))
        self.f, self.target = function, target
        self.points, self.values = [], []

    def one(self, x):
        value = float(self.f(x))
        self.points.append(x.copy())
        self.values.append(value)
        self.target_hit = self.target is not None and value <= self.target
        return value


def installed_suite(name):
    """A built-in suite. The test skips if it needs an extra that is missing."""
    try:
        return suite_named(name)
    except InputError as missing:
        if name not in NAMES:
            raise
        pytest.skip(str(missing))


def sphere(x):
    return float(np.sum((x - 1.25) ** 2))


def solve(fmin, function, dimension, budget, *, lower=-5.0, upper=5.0, target=None, **options):
    """Run a solver on a plain function. Gives its result and the `Recorded` objective."""
    objective = Recorded(function, dimension, lower, upper, target)
    return fmin(Problem(objective, budget), budget, **{"rng": 1, **options}), objective


def arena(*arguments, expect=0, **options):
    """Run the real command line, and check its exit status."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == expect, done.stdout + done.stderr
    return done


class Interruptible(subprocess.Popen):
    """The real command line, under way."""

    # Windows sends Ctrl-C only to a console, where Python takes it in a thread of its own.
    WITH_CTRL_C = """if True:
        import os, signal, sys, threading, time
        from bbob_arena.cli import main
        def press():
            while not os.path.exists(sys.argv[1]):
                time.sleep(0.05)
            signal.raise_signal(signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=press, daemon=True).start()
        sys.exit(main(sys.argv[2:]))
    """

    def __init__(self, *arguments, cwd, **options):
        self.key, command = Path(cwd, "ctrl-c"), COMMAND
        if WINDOWS:
            command = [sys.executable, "-P", "-c", self.WITH_CTRL_C, self.key]
        else:  # Ctrl-C is off in background jobs
            options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        words = map(str, [*command, *arguments])
        super().__init__(list(words), cwd=cwd, text=True, start_new_session=True, **options)

    def end_by(self, name):
        """A signal such as "SIGINT", to its whole group, as a terminal sends it."""
        if not WINDOWS:
            os.killpg(self.pid, getattr(signal, name))
        elif name == "SIGINT":
            self.key.touch()
        else:
            self.kill()


@contextmanager
def without_workers():
    """Load code and run trials in this process, for small runs whose workers are not the point."""

    def in_ticks(workers, calls):
        yield [(call.item, call.function(*call.shared, call.item)) for call in calls]

    def in_worker(subject, function, *arguments):
        return function(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bbob_arena.driver.parallel.backend.Workers.in_ticks", in_ticks)
        patch.setattr("bbob_arena.driver.loading.suites.in_worker", in_worker)
        patch.setattr("bbob_arena.driver.loading.solvers.in_worker", in_worker)
        # Only a worker can be ended for taking too long.
        patch.setattr("bbob_arena.driver.loading.adapting.time_limit", lambda *_: nullcontext())
        yield


def words_of(line):
    """What a program is given, when this system's shell reads the line."""
    echo = f'"{sys.executable}" -S -c "import sys; print(ascii(sys.argv[1:]))" {line}'
    return literal_eval(subprocess.check_output(echo, shell=True, text=True))


def rows(output):
    """The rows of an output folder's trials.csv."""
    with (Path(output) / "trials.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write(file, source):
    """Write a dedented source file, and give its path."""
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(textwrap.dedent(source), encoding="utf-8")
    return file


def data_of(output):
    """An output folder's exports, without the timings: what equal runs have in common."""
    files = sorted(file for file in (Path(output) / "data").rglob("*") if file.is_file())
    assert files
    logs = {file.relative_to(output).as_posix(): file.read_bytes() for file in files}
    return logs, [{**row, "seconds": None} for row in rows(output)]


def gone(pid):
    """Whether a process has ended."""
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def until(condition, seconds=60):
    """Wait for a condition, and give its value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def unit_box(dimension):
    return Box(np.zeros(dimension), np.ones(dimension))


def closes_at(problem):
    """Close a problem, and check that its log ends with its last evaluation, or its best one."""
    log = problem.close()
    if isinstance(log, Trace):
        assert log.calls == sorted(set(log.calls)) and log.calls[-1] <= problem.evaluations
        assert log.values[-1] == problem.best_value
    else:
        lines = log.files[".tdat"].splitlines()
        counts = [int(line.split()[0]) for line in lines if line[0] != "%"]
        assert counts == sorted(set(counts))
        assert log.entry.startswith(f"1:{problem.evaluations}|")
    return problem.evaluations
