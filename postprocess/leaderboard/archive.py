"""The ERTs of one suite's archived data sets, put together from the published pages."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ...suites.objective import Array
from ..read import reference
from ..read.curve import Cell
from .pages import ErtTable, Unreadable

ROUNDING = 0.06  # a head gives the reference to two digits
_SUITE_WORDS = re.compile(
    r"\.zip$|[ -]noiseless(?=\.zip$|$)| (bbob\S*|noisy|biobj|largescale)(?= |\.zip$|$)"
)


class Archived(NamedTuple):
    """A data set: the trials that its authors gave to COCO's archive."""

    name: str  # as published: the algorithm, and mostly its authors
    year: str  # the name of its page, such as "2009", "2015-CEC" or "all"

    @property
    def date(self) -> str:
        """The year, unless its page holds all years."""
        return self.year[:4] if self.year[:4].isdecimal() else ""


@dataclass(frozen=True, eq=False)
class Archive:
    data_sets: list[Archived]
    dimensions: list[int]
    functions: list[int]
    targets: list[float]
    # (dimension, data set, function, target): inf if never reached, nan if it has no such row
    erts: Array
    spent: Array  # (dimension, data set, function), as in `ErtRow`
    reference: Array  # (dimension, function, target): nan on a suite without a reference algorithm
    gaps: list[str]  # a sentence for each page that gave no data sets
    complete: bool  # whether it has every page that is known to hold tables
    origin: str  # where the pages came from, and when


def short_name(name: str) -> str:
    """The published name without the words that name the suite."""
    return _SUITE_WORDS.sub("", name)


def compare_argument(name: str) -> str:
    """The start of the data set's file name in COCO's archive: the algorithm and one author."""
    words = short_name(name).split()
    rerun = words[-1].endswith("instances")  # of a data set whose name is the same up to there
    return "_".join(words if rerun else words[:2])


def is_named(data_set: Archived, label: str) -> bool:
    """Whether a label is the name of the data set's file in COCO's archive."""
    start = re.sub("[_ ]", "-", compare_argument(data_set.name).casefold())
    return f"{re.sub('[_ ]', '-', label.casefold())}-".startswith(f"{start}-")


def assemble(
    suite: str,
    pages: Mapping[str, dict[Cell, ErtTable]],
    gaps: list[str],
    complete: bool,
    origin: str,
) -> Archive:
    """From the tables of each year. Raises `Unreadable`, with the year, unless they fit."""
    cells = {cell for tables in pages.values() for cell in tables}
    functions, dimensions = (sorted(set(numbers)) for numbers in zip(*cells, strict=True))
    targets = next(table.targets for tables in pages.values() for table in tables.values())
    data_sets = {
        Archived(name, year): None
        for year, tables in pages.items()
        for table in tables.values()
        for name in table.rows
    }
    index = {data_set: i for i, data_set in enumerate(data_sets)}
    erts = np.full((len(dimensions), len(index), len(functions), len(targets)), np.nan)
    spent = np.full(erts.shape[:3], np.nan)
    exact = np.full_like(erts[:, 0], np.nan)
    for (f, d), trials in reference.best(suite, cells).items():
        exact[dimensions.index(d), functions.index(f)] = trials[0].runtimes(targets)

    for year, tables in pages.items():
        for f, d in product(functions, sorted({d for _, d in tables})):
            where, i, j = f"f{f} in {d}-D", dimensions.index(d), functions.index(f)
            if (table := tables.get((f, d))) is None:
                raise Unreadable(f"of {year} lacks the table of {where}")
            if table.targets != targets:
                raise Unreadable(f"of {year} has other targets than the rest, on {where}")
            if table.reference and not np.allclose(table.reference, exact[i, j], rtol=ROUNDING):
                raise Unreadable(f"of {year} has another reference than cocopp, on {where}")
            # Where there is no reference, or it never reached the target, a key is the ERT itself.
            unit = np.where(np.isfinite(table.reference or np.inf), exact[i, j], 1.0)
            rows = [index[Archived(name, year)] for name in table.rows]
            erts[i, rows, j] = unit * [row.keys for row in table.rows.values()]
            spent[i, rows, j] = [row.spent for row in table.rows.values()]
    kept = _once(list(index), erts)
    once = [data_set for data_set, i in index.items() if i in kept]
    erts, spent = erts[:, kept], spent[:, kept]
    return Archive(
        once, dimensions, functions, [*targets], erts, spent, exact, gaps, complete, origin
    )


def _once(data_sets: list[Archived], erts: Array) -> list[int]:
    """The places of those that no earlier page has. Pages rename data sets, so the ERTs decide."""
    pages: dict[bytes, str] = {}
    kept = []
    for i, data_set in enumerate(data_sets):
        page = pages.setdefault(erts[:, i].tobytes(), data_set.year)
        if page == data_set.year or not np.isfinite(erts[:, i]).any():
            kept.append(i)
    return kept
