"""`Table`: named columns with their formats, which every medium can draw."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .names import AS_LABELLED, ShortNames


class Column(NamedTuple):
    name: str  # a row's attribute or key, and the heading in CSV
    heading: str = ""  # for a reader; by default the name
    word: Callable[[Any], str] = str  # how a reader sees a value. CSV has it in full.

    @property
    def title(self) -> str:
        return self.heading or self.name


@dataclass(frozen=True)
class Table:
    """The first columns name a row. All text is plain: each medium escapes it."""

    columns: Sequence[Column]
    rows: Sequence[object]  # named tuples or mappings
    caption: str = ""
    names: int = 1  # the number of those first columns
    dense: bool = False  # in the terminal, with less room between the columns
    short: ShortNames = AS_LABELLED  # in the terminal, for the labels in the first columns

    def values(self, row: object) -> list[object]:
        if isinstance(row, Mapping):
            return [row.get(column.name) for column in self.columns]
        return [getattr(row, column.name) for column in self.columns]

    def words(self, row: object, missing: str = "–") -> list[str]:
        cells = zip(self.columns, self.values(row), strict=True)
        return [missing if value is None else column.word(value) for column, value in cells]


def table_of(kind: type[NamedTuple], rows: Iterable[object], without: Sequence[str] = ()) -> Table:
    """With a column for each field of the rows' type."""
    return Table([Column(name) for name in kind._fields if name not in without], list(rows))
