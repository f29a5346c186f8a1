"""Sentences and tables in the terminal."""

import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as Grid

from .names import with_hyphens
from .table import Table

# Users' text is never markup, and nothing is wrapped for a pipe or a log file.
console = Console(
    markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 200
)
# Where the encoding has no "─", as in a pipe on Windows, rich would put bars between the columns.
HYPHENS = box.Box(str(box.SIMPLE_HEAD).replace("─", "-"), ascii=True)


def grid(*headings: str, numbers_from: int = 1) -> Grid:
    """A plain table, whose columns are right-aligned from `numbers_from` on."""
    rule = HYPHENS if console.options.ascii_only else box.SIMPLE_HEAD
    plain = Grid(box=rule, show_edge=False, pad_edge=False)
    for place, heading in enumerate(headings):
        plain.add_column(
            heading, justify="left" if place < numbers_from else "right", overflow="fold"
        )
    return plain


def show(parts: Iterable[str | Table]) -> None:
    for part in parts:
        if isinstance(part, str):
            print(part)
            continue
        drawn = grid(*(column.title for column in part.columns), numbers_from=part.names)
        drawn.collapse_padding = part.dense
        for row in part.rows:
            words = part.words(row, missing="-")
            names = (with_hyphens(part.short.of(word)) for word in words[: part.names])
            drawn.add_row(*names, *words[part.names :])
        print(f"\n{part.caption}:")
        console.print(drawn)
