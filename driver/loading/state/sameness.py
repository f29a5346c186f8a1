"""Whether each import of a suite's file gives the same problems.

Two processes import it, and compare what its functions can reach. That may differ for a harmless
reason, such as the name of a log. Only then are functions called, to see whether it matters.
"""

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from functools import partial
from math import isclose
from typing import Any, NamedTuple

import numpy as np

from ....suites.errors import InputError
from ....suites.own.calls import Calls, ObjectiveError, sample_points
from ....suites.suite import Suite
from ...parallel.service import time_limit
from ..identity.fingerprint import Fingerprint
from ..identity.sources import Sources
from . import seeding
from .places import is_own

Ask = Callable[..., Any]  # `ask(question, *arguments)` gives `question(suite, *arguments)`

MOST_PROBED = 4  # functions that are called, of those that differ
PROBING = 30.0  # seconds for a call, after which the suite gets the benefit of the doubt
REPEATS = 2  # of a call that differs, to tell noise from another problem
EARLIER = 34_567_891  # seconds, or some 400 days, by which the second process's clock is behind

# Code that imports only these, and has none of these words, has no chance that we do not seed.
STEADY = {"numpy", "math", "random", "bbob_arena", "__future__", "functools", "itertools"}
STEADY |= {"operator", "collections", "dataclasses", "enum", "typing"}
CAUSES = {
    "the system's randomness": {"urandom", "secrets", "SystemRandom", "uuid", "uuid1", "uuid4"},
    "a generator without a seed": {"Random", "seed"},
    "the clock": {"time", "time_ns", "datetime", "perf_counter", "monotonic"},
    "the process's number": {"getpid"},
    "an object's address": {"id", "hash", "set", "frozenset"},
}


class Likeness(Enum):
    SAME = "same"
    DIFFERENT = "different"
    UNKNOWN = "unknown"  # the function is noisy, fails or is too slow


class Probe(NamedTuple):
    terms: list[float]  # a problem's bounds, dimensions, optimum and scale
    values: list[float]  # of its objective and constraints at one point; none if it failed


def may_vary(sources: Sources) -> bool:
    """Whether its import can meet chance at all. Most suites need no second process."""
    own = {re.split("[./]", name)[0] for name in sources.texts}
    packages = {name.partition(".")[0] for name in sources.imported}
    return bool(sources.others or packages - own - STEADY or _suspects(sources))


def require_same(subject: str, sources: Sources, first: Ask, second: Ask) -> None:
    likeness, name = compare(first, second)
    if likeness is Likeness.DIFFERENT:
        suspects = _suspects(sources) or ["a library's own generator"]
        raise InputError(
            f"{subject}: {name} is another problem each time that the file is imported, so each "
            "worker would solve its own. Its data come from a source that cannot be seeded for "
            f"you, probably {' or '.join(suspects)}. Draw them with a fixed seed, as from "
            "numpy.random.default_rng(1), or load them from a file."
        )


def compare(first: Ask, second: Ask) -> tuple[Likeness, str]:
    """Of the suites in two processes, with the name of a function that differs."""
    likeness = Likeness.SAME
    try:
        if first(_whole) == second(_whole):
            return likeness, ""
        mine, theirs = first(_each), second(_each)
        if mine.keys() != theirs.keys():
            return Likeness.DIFFERENT, "what it defines"
        differing = [function for function in mine if mine[function] != theirs[function]]
        places = np.linspace(0, len(differing) - 1, min(len(differing), MOST_PROBED))
        for function in (differing[round(place)] for place in places):
            found = _compare_values(first, second, function)
            if found is Likeness.DIFFERENT:
                return found, f"function {mine[function][0]!r}"
            if found is Likeness.UNKNOWN:
                likeness = found
    except InputError:
        likeness = Likeness.UNKNOWN
    return likeness, ""


def _compare_values(first: Ask, second: Ask, function: int) -> Likeness:
    mine, theirs = first(probe, function), second(probe, function)
    if not _close(mine.terms, theirs.terms):
        return Likeness.DIFFERENT
    if not mine.values or not theirs.values:
        return Likeness.UNKNOWN
    if _close(mine.values, theirs.values):
        return Likeness.SAME
    repeats = [(first, mine), (second, theirs)] * REPEATS
    steady = all(_close(ask(probe, function).values, seen.values) for ask, seen in repeats)
    return Likeness.DIFFERENT if steady else Likeness.UNKNOWN


def _close(some: list[float], others: list[float]) -> bool:
    """But for rounding, in which a library's result may differ from one process to the next."""
    return len(some) == len(others) and all(map(partial(isclose, rel_tol=1e-12), some, others))


def _suspects(sources: Sources) -> list[str]:
    text = b" ".join(sources.texts.values()).decode("latin-1")
    words = set(re.findall(r"\w+", re.sub(r"#.*|(seed|Random)\(\d+\)", "", text)))
    return [cause for cause, signs in CAUSES.items() if words & signs]


def _whole(suite: Suite) -> str:
    return Fingerprint(suite).digest


def _each(suite: Any) -> dict[int, tuple[str, str]]:
    """The name and the hash of each `Function`."""
    functions = enumerate(suite.functions, 1)
    return {number: (own.name, Fingerprint(own).digest) for number, own in functions}


def probe(suite: Any, function: int) -> Probe:
    own, values = suite.functions[function - 1], []
    calls = Calls(own, own.dimensions[0])
    x = sample_points(calls.lower, calls.upper)[1]
    seeding.seed_all(0)
    with time_limit(PROBING), suppress(ObjectiveError):
        values.append(calls.value(x))
        if own.constraints:
            values += calls.constraints(x[None]).ravel().tolist()
    return Probe([*own.bounds.flat, *own.dimensions, own.optimum or 0, own.scale or 0], values)


@contextmanager
def on_another_day() -> Iterator[None]:
    """For the second process, which a seed from the second or the date would not tell apart."""
    clocks = {"time": time.time, "time_ns": time.time_ns}
    shifts = {"time": EARLIER, "time_ns": EARLIER * 10**9}
    vars(time).update({name: partial(_read, clocks[name], shifts[name]) for name in clocks})
    try:
        yield
    finally:
        vars(time).update(clocks)


def _read(clock: Callable[[], float], shift: int) -> float:
    """Libraries get the true time."""
    return clock() - shift if is_own(sys._getframe(1).f_code.co_filename) else clock()


@contextmanager
def with_other_entropy() -> Iterator[None]:
    """For a third import, which shows whether what a library has drawn is part of a problem."""
    seeding.library_entropy += seeding.FOR_LIBRARIES
    try:
        yield
    finally:
        seeding.library_entropy -= seeding.FOR_LIBRARIES
