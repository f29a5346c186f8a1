"""A table as a file, whose ending says in which medium."""

from pathlib import Path

from ...driver.files import write_atomically
from .csv import write_csv
from .latex import Tabular, as_tabular, typeset
from .table import Table


def write_table_file(table: Table | Tabular, file: Path) -> None:
    """A `Table` can be a .csv or a .tex file. A `Tabular` is laid out for LaTeX already."""
    if isinstance(table, Tabular):
        write_atomically(file, typeset(table))
    elif file.suffix == ".tex":
        write_atomically(file, typeset(as_tabular(table)))
    else:
        write_csv(table, file)
