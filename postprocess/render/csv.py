"""A table as CSV, in full precision."""

from pathlib import Path

from ...driver.files import write_table
from .names import for_csv
from .table import Table


def write_csv(table: Table, file: Path) -> None:
    rows = (map(_cell, table.values(row)) for row in table.rows)
    write_table(file, [column.name for column in table.columns], rows)


def _cell(value: object) -> object:
    if isinstance(value, list):
        return " ".join(repr(float(number)) for number in value)
    if isinstance(value, bool):
        return int(value)
    return for_csv(value) if isinstance(value, str) else value
