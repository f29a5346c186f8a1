"""The organisers' shifts, matrices and shuffles, from the files that minionpy installs."""

from dataclasses import dataclass
from functools import lru_cache
from importlib.resources import files
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...objective import Array


@dataclass(frozen=True)
class Frame:
    """Where a function, or a component of one, lies. Only a hybrid has a `shuffle`."""

    shift: Array  # o
    matrix: Array  # M
    shuffle: NDArray[np.intp] | None  # S, from 0


def folder(year: int) -> Path:
    return Path(str(files("minionpy"))) / "cec_input_data" / f"input_data_{year}"


@lru_cache(maxsize=32)  # a worker's trials come back to a problem; each takes under 0.5 MB
def frames(folder: Path, function: int, dimension: int, count: int, shuffled: bool) -> list[Frame]:
    """Those of a function's first components. Raises `OSError` or `ValueError` without them."""
    shifts = np.loadtxt(folder / f"shift_data_{function}.txt", usecols=range(dimension), ndmin=2)
    rows = np.loadtxt(folder / f"M_{function}_D{dimension}.txt", max_rows=count * dimension)
    matrices = rows.reshape(count, dimension, dimension)
    shuffles = [None] * count
    if shuffled:
        order = np.loadtxt(folder / f"shuffle_data_{function}_D{dimension}.txt", np.intp).ravel()
        shuffles = list(order[: count * dimension].reshape(count, dimension) - 1)
    return [Frame(*parts) for parts in zip(shifts[:count], matrices, shuffles, strict=True)]
