"""A live collection as a pickle for each `Function`, so that a trial loads only its own."""

import pickle
import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from .function import Function
from .suite import OwnSuite

FEWEST = 20  # functions, below which there is nothing to gain
REPEATED = (
    30_000  # bytes that each piece may repeat of what the functions share, such as their code
)


def in_pieces(suite: OwnSuite, whole: bytes, pickled: Callable[[object], bytes]) -> bytes:
    """A pickle to load in place of the `whole`. Functions that share much data stay together."""
    if len(suite.functions) < FEWEST:
        return whole
    pieces, room = [], 2 * len(whole) + REPEATED * len(suite.functions)
    for function in suite.functions:
        pieces.append(pickled(function))
        room -= len(pieces[-1])
        if room < 0:
            return whole
    packed = zlib.compress(pickle.dumps((replace(suite, functions=()), pieces)), 1)
    return pickle.dumps(_Packed(packed))


class _Packed:
    def __init__(self, data: bytes) -> None:
        self.data = data

    def __reduce__(self) -> tuple[Any, ...]:
        return _joined, (self.data,)


def _joined(packed: bytes) -> OwnSuite:
    suite, pieces = _unpacked(packed)
    return replace(suite, functions=_Functions(pieces))


@lru_cache(maxsize=1)
def _unpacked(packed: bytes) -> tuple[OwnSuite, list[bytes]]:
    return pickle.loads(zlib.decompress(packed))


class _Functions(Sequence[Function]):
    """Each is loaded when it is first asked for."""

    def __init__(self, pieces: list[bytes]) -> None:
        self._pieces = pieces
        self._loaded: dict[int, Function] = {}

    def __len__(self) -> int:
        return len(self._pieces)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return tuple(self[i] for i in range(len(self))[place])
        if place not in self._loaded:
            self._loaded[place] = pickle.loads(self._pieces[place])
        return self._loaded[place]
