"""Chance in the user's modules: fixed while they are imported, and then the trial's."""

import gc
import os
import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from ..identity.sources import is_installed

ENTROPY = 0x9E3779B97F4A7C15F39CC0605CEDC834  # any number that nobody would type as a seed
FOR_LIBRARIES = 2**64  # added to it for the generators that a library makes, which count apart

library_entropy = ENTROPY + FOR_LIBRARIES
drawn_by_libraries: set[str] = set()  # the names of the imports for which one made a generator
# The bit generators of each import, numbered, by its name and its folder.
_unseeded: dict[tuple[str, str], list[tuple[int, Any]]] = {}
_seed = 0  # of the trial under way


@contextmanager
def fixed_chance(name: str, folder: str = "") -> Iterator[None]:
    """Let an import draw the same numbers each time, or a suite would differ between workers."""
    numpys: Any = np.random.bit_generator  # its `randbits` seeds what is given no seed
    randbits, states = numpys.randbits, (random.getstate(), np.random.get_state())
    direct: list[int] = []
    indirect: list[int] = []

    def entropy(bits: int) -> int:
        if not _is_librarys(caller := sys._getframe(1)):
            direct.append(ENTROPY + len(direct))
            return direct[-1]
        if is_importing_a_library(caller):
            return int(randbits(bits))  # a library is imported only once, and would shift the count
        drawn_by_libraries.add(name)
        indirect.append(library_entropy + len(indirect))
        return indirect[-1]

    random.seed(0)
    np.random.seed(0)
    numpys.randbits = entropy
    try:
        yield
    finally:
        numpys.randbits = randbits
        random.setstate(states[0])
        np.random.set_state(states[1])
    if issued := {*direct, *indirect}:
        made = (each for each in gc.get_objects() if issubclass(type(each), np.random.BitGenerator))
        numbered = ((getattr(each.seed_seq, "entropy", None), each) for each in made)
        _unseeded[name, folder] = [
            (n, each) for n, each in numbered if type(n) is int and n in issued
        ]


def _is_librarys(frame: FrameType) -> bool:
    return is_installed(Path(frame.f_code.co_filename))


def is_importing_a_library(frame: FrameType | None) -> bool:
    """Whether the innermost module that is being imported is a library's."""
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    return frame is None or _is_librarys(frame)


@contextmanager
def late_import(name: str, folder: str) -> Iterator[None]:
    """For a module that a problem imports as it is called, in the midst of a trial."""
    _unseeded.pop((name, folder), None)
    with fixed_chance(name, folder):
        yield
    _seed_generators(name, _unseeded.get((name, folder), []))


def forget_generators() -> None:
    """For when the modules that made them have been dropped."""
    _unseeded.clear()
    drawn_by_libraries.clear()


def seed_all(seed: int) -> None:
    """Seed the global generators, and those of NumPy that an import made without a seed."""
    global _seed
    _seed = seed
    random.seed(seed)
    np.random.seed(seed)
    for (name, _), generators in _unseeded.items():
        _seed_generators(name, generators)


def _seed_generators(name: str, generators: list[tuple[int, Any]]) -> None:
    for number, generator in generators:
        generator.state = type(generator)([_seed, number, *os.fsencode(name)]).state
