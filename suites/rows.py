"""The rows of a batch as things that a dict can hold."""

from functools import lru_cache

import numpy as np

from .objective import Array


def packed(rows: Array) -> list[bytes]:
    return _cut(rows.tobytes(), rows.shape[1])


def unpacked(rows: list[bytes]) -> Array:
    return np.frombuffer(bytearray().join(rows)).reshape(len(rows), -1)


def keys_of(points: Array) -> tuple[int, ...]:
    """A hash of each point."""
    return _hashes(points.tobytes(), points.shape[1])


@lru_cache(maxsize=1)  # a batch of a joint problem is looked up four times in a row
def _hashes(data: bytes, columns: int) -> tuple[int, ...]:
    return tuple(map(hash, _cut(data, columns)))


def _cut(data: bytes, columns: int) -> list[bytes]:
    rows: list[bytes] = np.frombuffer(data, f"V{8 * columns}").tolist()
    return rows
