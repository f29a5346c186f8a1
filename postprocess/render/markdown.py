"""Sentences, tables and code as Markdown, in GitHub's dialect."""

import re

from .table import Table

# What starts markup anywhere in a line, or a link, a mention, a formula or an emoji.
SPECIAL = re.compile(r"[\\`*_\[\]<>|&~#$@!]|:(?=\S)|(?<=www)\.")


def text(plain: str) -> str:
    """For within a line."""
    return SPECIAL.sub(r"\\\g<0>", " ".join(plain.split()))


def table(shown: Table) -> str:
    rules = [":--" if place < shown.names else "--:" for place in range(len(shown.columns))]
    rows = [[text(column.title) for column in shown.columns], rules]
    rows += [list(map(text, shown.words(row))) for row in shown.rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def code(plain: str) -> str:
    """A block, whose fence nothing in it can close."""
    fence = "`" * (1 + max(map(len, re.findall("`+", plain + " ``"))))
    return f"{fence}\n{plain}\n{fence}"
