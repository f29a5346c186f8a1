"""Markdown: its tables, with its headings and the lines beside them as titles."""

import html
import re
from collections.abc import Iterator
from itertools import groupby

from ...limits import MOST_CELLS, MOST_MARKUP
from .grid import LONGEST_CELL, FileRow, Grids, has_digit, require_at_most
from .tex import Printer, tokens_of

_DASHES = re.compile(r"\|? *+:?-++:? *+(?:\| *+:?-++:? *+)*+\|?")
_BAR = re.compile(r"(?<!\\)\|")
_INLINE = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\[\^\w+\]", ""),
        (r"\[([^\[\]]*)\]\([^()]*\)", r"\1"),
        (r"(?<=\d) ?<br ?/?> ?(?=\d)", " / "),  # two numbers must not become one
        (r"<br ?/?>", " "),
        (r"<sup>([-+−=≈~*†‡]+)</sup>", r"\1"),
        (r"<sup>([^<]*)</sup>", r"^\1"),
        (r"(?<=\d)<sub>([^<]*)</sub>", r"(\1)"),
        (r"</?(?:b|i|u|em|strong|sub|span|mark|ins|code|font)(?: [^<>]*)?>", ""),
        (r"`([^`]+)`", r"\1"),
        (r"(?<![\w\\*])(\*{1,3})([^\s*](?:[^*]*[^\s*\\])?)\1(?!\d)", r"\2"),
        (r"(?<![\w\\])(_{1,3})([^\s_](?:[^_]*[^\s_\\])?)\1(?!\w)", r"\2"),
        (r"\\([-+*_|`#~<>\[\]().])", r"\1"),
    )
]


def is_markdown(text: str) -> bool:
    """Whether a row of dashes and bars stands below the first of some rows with bars."""
    lines = ["", *text.split("\n")]
    return any(
        "|" in line and "|" in header and "|" not in above and _DASHES.fullmatch(line.strip())
        for above, header, line in zip(lines, lines[1:], lines[2:], strict=False)
    )


def read(text: str, grids: Grids) -> None:
    """All is one table of blocks, so that a heading holds until the next."""
    require_at_most(MOST_MARKUP, sum(map(text.count, "\\{$*_`<[&")), "signs of Markdown")
    require_at_most(2 * MOST_CELLS, text.count("|"), "bars")
    lines = _without_comments(text, grids).split("\n")
    numbered = [(n, line.strip()) for n, line in enumerate(lines, 1)]
    blocks = [(kind, list(own)) for kind, own in groupby(numbered, lambda one: _kind(one[1]))]
    blocks = [block for block in blocks if block[0]]
    prose: list[int] = []

    def rows() -> Iterator[FileRow]:
        for i, (kind, own) in enumerate(blocks):
            beside = any(other == "table" for other, _ in blocks[max(i - 1, 0) : i + 2])
            for place, (number, line) in enumerate(own):
                if kind == "table":
                    if place != 1 or not _DASHES.fullmatch(line):
                        yield FileRow(number, _cells(line, number))
                elif kind == "heading" or beside or i == 0 or len(own) == 1:
                    yield FileRow(number, [_printed(line, number)])
                elif has_digit(line):
                    prose.append(number)

    grids.add(rows(), "|")
    grids.pass_over_lines("the text", prose)


def _without_comments(text: str, grids: Grids) -> str:
    """A comment's lines stay, empty, so that the others keep their numbers."""
    kept, commented, line = [], [], 1
    for i, part in enumerate(re.split(r"(<!--.*?(?:-->|\Z))", text, flags=re.S)):
        if i % 2:
            commented += [n for n, one in enumerate(part.split("\n"), line) if has_digit(one)]
        kept.append("\n" * part.count("\n") if i % 2 else part)
        line += part.count("\n")
    grids.pass_over_lines("what is commented out", commented)
    return "".join(kept)


def _kind(line: str) -> str:
    if not line or line.startswith(("```", "~~~")):
        return ""
    if re.match(r"#+ +[^ |]", line):
        return "heading"
    return "table" if _BAR.search(line) else "text"


def _cells(line: str, number: int) -> list[str]:
    cells = _BAR.split(line.removeprefix("|"))
    if not cells[-1]:
        cells.pop()
    return [_printed(cell.strip(), number) for cell in cells]


def _printed(text: str, line: int) -> str:
    if len(text) > LONGEST_CELL or not re.search(r"[\\$*_`<\[&]", text):
        return text
    text = re.sub(r"\$([^$]+)\$", lambda math: Printer().text_of(tokens_of(math[1], line)), text)
    for pattern, replacement in _INLINE:
        text = pattern.sub(replacement, text)
    return re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text)
