"""The report's tables as LaTeX.

`dimensions` and `collection` say what each holds, and `tabular` makes them fit.
"""

from pathlib import Path

from ....suites.logs.formats import BBOB, LogFormat
from ...stats.model import Summary
from . import collection, dimensions
from .tabular import typeset


def write_latex(
    summary: Summary, folder: Path, log_format: LogFormat = BBOB, measure: str = ""
) -> None:
    """`measure` is the suite's sentence on what counts, for the tables of a collection."""
    if summary.optima:
        tables = collection.tables(summary, log_format, measure)
    else:
        tables = dimensions.tables(summary, log_format)
    for name, table in tables.items():
        (folder / f"{name}.tex").write_text(typeset(table), encoding="utf-8", newline="\n")
