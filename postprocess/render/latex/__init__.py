"""Tables as LaTeX. `tabular` makes them fit, and `markup` has the symbols that they share."""

from ..table import Table
from .markup import sentence
from .tabular import Name, Row, Tabular, typeset

__all__ = ["Tabular", "as_tabular", "typeset"]


def as_tabular(table: Table) -> Tabular:
    """In the plainest layout: a line for each row."""

    def line(row: object) -> Row:
        words = table.words(row)
        return [*map(Name, words[: table.names]), *map(sentence, words[table.names :])]

    head = [sentence(column.title) for column in table.columns]
    return Tabular(sentence(table.caption), head, [[line(row)] for row in table.rows])
