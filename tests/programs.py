"""Small programs for the tests of solvers in other languages."""

import sys
import textwrap
from contextlib import contextmanager

import numpy as np
import pytest

from bbob_arena.driver.loading.programs.code import from_program
from bbob_arena.suites import Problem, Stop
from support import WINDOWS, Recorded, sphere, without_workers, write

SUFFIX = ".bat" if WINDOWS else ""
OPENING = """
import os, sys, time
header = list(iter(input, ""))
given = dict(line.removeprefix("option ").split(" ", 1) for line in header)
def ask(*x, kind="f"):
    print("@" + kind, *x, flush=True)
    return [float(word) for word in (sys.stdin.readline() or sys.exit()).split()]
"""
WALKER = """
import random
random.seed(int(given["seed"]))
step = float(given.get("step", 1))
for _ in range(int(given["budget"])):
    ask(*(step * random.random() for _ in range(int(given["dimension"]))))
"""


def program(file, body):
    """An executable that has read its header into `given`, and has `ask`."""
    source = OPENING + textwrap.dedent(body)
    text = f"#!{sys.executable} -S{source}"
    if WINDOWS:  # which knows no #!, so the source goes into a batch file's one line
        place = (
            "__file__ = os.environ['BBOB_ARENA_PROGRAM']; sys.path[0] = os.path.dirname(__file__)"
        )
        code = f"import os, sys; {place}; exec(bytes.fromhex('{source.encode().hex()}'))"
        text = f'@"{sys.executable}" -S -Xutf8 -c "{code}"'
    file = write(file.with_name(file.name.removesuffix(SUFFIX) + SUFFIX), text)
    file.chmod(0o755)
    return file


@contextmanager
def in_this_process():
    """As `without_workers`, and without the try on a small problem, which needs a worker."""
    with without_workers(), pytest.MonkeyPatch.context() as patch:
        patch.setattr("bbob_arena.driver.loading.solvers.failure_on", lambda *_: "")
        yield


def launched(file, function=sphere, dimension=2, budget=5, target=None, **options):
    """Run a program from this process. Gives its `Recorded` objective."""
    objective = Recorded(function, dimension, target=target)
    fmin, rng = from_program(str(file)), np.random.default_rng(1)
    try:
        fmin(Problem(objective, budget), budget, rng=rng, **options)
    except Stop:
        objective.refused = True
    return objective
