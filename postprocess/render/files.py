"""A table as a file, whose ending says in which medium."""

from pathlib import Path

from ...driver.files import write_atomically
from .csv import write_csv
from .latex import Tabular, as_tabular, typeset
from .names import AS_LABELLED, ShortNames
from .table import Table


def write_table_file(table: Table | Tabular, file: Path, short: ShortNames = AS_LABELLED) -> None:
    """A `Table` can be a .csv or a .tex file. A `Tabular` is laid out for LaTeX already.

    A .csv file has the labels in full.
    """
    if isinstance(table, Tabular):
        write_atomically(file, typeset(table, short))
    elif file.suffix == ".tex":
        write_atomically(file, typeset(as_tabular(table), short))
    else:
        write_csv(table, file)
