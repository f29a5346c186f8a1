"""A table as a file of LaTeX that fits the line and the page.

Only TeX knows the document's font and measures. So the file holds the table in a few layouts, and
TeX takes the first that fits on one page. If none does, the table goes on in further floats.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import ceil
from os.path import commonprefix
from string import ascii_uppercase
from textwrap import wrap

from ..names import AS_LABELLED, ShortNames, for_latex, wrapped

SIZES = "{8}{9.5}", "{7}{8.2}", "{6}{7}", "{6}{6.3}"  # of the type and of a line, in points
NARROWEST = 58  # the digits that surely fit a column of two-column `article`, at 6 pt
SHORTEST = 54  # the lines that surely fit its page, at 7 pt
NAME_WIDTH, HEAD_WIDTH = 20, 9  # in digits: of a row's label, and the least of a column's
SHORT_WIDTH = 32  # of a row's short name
LABEL_LINES = 3

# All is global, since \arenaplace may end the float that the file was input into.
MACROS = r"""\ifdefined\arenabox\else\newbox\arenabox\newdimen\arenawidth\newdimen\arenaroom\fi
\gdef\arenapage{\dimexpr\textheight-50pt\relax}% less a caption
\gdef\arenatype{\normalfont\expandafter\fontsize\arenasize\selectfont
  \tabcolsep.15em\def\arraystretch{1}}%
\gdef\arenatext#1{\parbox[b]{\arenawidth}{\raggedright\strut#1\strut}}%
\gdef\arenabegin{\begin{tabular*}{\arenawidth}}\gdef\arenaend{\end{tabular*}}%
\gdef\arenapanel#1#2#3{\gdef\arenaopen{\global\setbox\arenabox\hbox\bgroup\arenatype
  \arenabegin{@{\extracolsep{\fill}}#1@{}}\toprule#2\midrule}\arenaopen#3\arenaclose}%
\gdef\arenaclose{\bottomrule\arenaend\egroup\arenaplace}%
\gdef\arenaplace{\par\global\advance\arenaroom-\dimexpr\ht\arenabox+\dp\arenabox+4pt\relax
  \ifdim\arenaroom<0pt \arenanext{table}\arenanext{table*}\fi
  {\centering\lineskip4pt \leavevmode\box\arenabox\par}}%
\gdef\arenanext#1{\ifnum\currentgrouptype=4 \def\arenafloat{#1}%
  \expandafter\ifx\csname @currenvir\endcsname\arenafloat\end{#1}\begin{#1}[tp]%
    {\arenatype\centering\textit{Continued}\par}%
    \global\arenaroom\dimexpr\arenapage-\ht\arenabox-\dp\arenabox\relax\fi\fi}%
\gdef\arenatry#1#2#3{\ifx\arenalayout\relax % a size, a layout, and the height that it may have
  \gdef\arenasize{#1}\global\arenawidth\linewidth
  \global\setbox\arenabox\vbox{\def\arenaplace{\box\arenabox}%
    \def\arenabegin{\begin{tabular}}\def\arenaend{\end{tabular}}#2}%
  \ifdim\wd\arenabox>\linewidth\else
    \global\arenawidth\ifdim\wd\arenabox<140pt 200pt\else1.45\wd\arenabox\fi
    \ifdim\arenawidth>\linewidth\global\arenawidth\linewidth\fi
    \global\setbox\arenabox\vbox{\box\arenabox\kern9pt\hbox{\arenatype\arenanote}}%
    \ifdim\ht\arenabox>#3\else\global\let\arenalayout#2\fi\fi\fi}%
\gdef\arenaprint#1{\par\ifhmode % within an \mbox or the like
  \global\arenaroom\maxdimen\vbox{\hsize\arenawidth#1}\else#1\fi}%
\global\let\arenalayout\relax\gdef\arenabreak{}\global\arenaroom\maxdimen"""


@dataclass(frozen=True)
class Name:
    """A user's text in a cell. It is escaped, and wrapped if need be."""

    text: str
    suffix: str = ""  # LaTeX, such as a dagger


@dataclass(frozen=True)
class Remark:
    """LaTeX in place of a row's numbers. It runs on into the empty cells that follow it."""

    latex: str


Row = Sequence[str | Name | Remark]  # a plain string is LaTeX
Block = Sequence[Row]  # rows that stay together


class Headed(list[Row]):
    """Rows below a heading, which is LaTeX and runs across all columns."""

    def __init__(self, heading: str, rows: Iterable[Row]) -> None:
        super().__init__(rows)
        self.heading = heading


@dataclass(frozen=True)
class Tabular:
    """The first cell of a row names it, and is repeated in each panel."""

    caption: str  # LaTeX, offered in a comment
    head: Row
    blocks: Sequence[Block]
    foot: Sequence[Row] = ()
    note: str = ""  # LaTeX, printed below the table
    wider: Sequence[tuple[Row, Sequence[Block], Sequence[Row]]] = ()  # other heads, blocks, feet


Lines = dict[Name, list[str]]


def typeset(table: Tabular, short: ShortNames = AS_LABELLED) -> str:
    """The text of a file to `\\input`."""
    lines, footnotes = _labels(table, short)
    forms = [*table.wider, (table.head, table.blocks, table.foot)]
    whole = [_panel(*form, range(len(form[0])), lines) for form in forms]
    split = [
        "%\n".join(_panel(*forms[-1], columns, lines) for columns in panels)
        for panels in _splits(table, lines)
    ]
    layouts = {rf"\arena{ascii_uppercase[i]}": text for i, text in enumerate([*whole, *split])}
    names, note = list(layouts), " ".join([table.note, *footnotes]).strip()
    below = r"\global\setbox\arenabox\hbox{\arenatype\arenanote}\arenaplace" if note else ""
    comments = wrap(rf"\caption{{{table.caption}}}", 96, break_long_words=False)
    text = [
        "% Needs booktabs. A caption for it:",
        *(f"% {line}" for line in comments),
        MACROS,
        *(rf"\gdef{name}{{{layout}}}%" for name, layout in layouts.items()),
        rf"\gdef\arenanote{{\arenatext{{{note}}}}}%",
        *(rf"\arenatry{{{s}}}{name}\arenapage" for s in SIZES for name in names[: len(whole)]),
        r"\ifx\arenalayout\relax\gdef\arenabreak{\arenaclose\arenaopen}%",
        r"  \global\arenaroom\arenapage\fi",
        *(rf"\arenatry{{{SIZES[1]}}}{name}\maxdimen" for name in names),
        rf"\ifx\arenalayout\relax\gdef\arenasize{{{SIZES[2]}}}\global\let\arenalayout{names[-1]}\fi",
        rf"\arenaprint{{\arenalayout{below}}}%",
    ]
    return "\n".join([*text, ""])


def breakable(text: str) -> str:
    """A user's text for a note, where a line must be able to end within a long word."""
    words = [re.findall(r".{1,16}", word, flags=re.DOTALL) for word in text.split(" ")]
    return " ".join(r"\allowbreak".join(map(for_latex, word)) for word in words)


def _rows(table: Tabular) -> list[Row]:
    return [table.head, *(row for block in table.blocks for row in block), *table.foot]


def _labels(table: Tabular, short: ShortNames) -> tuple[Lines, list[str]]:
    """Each label's lines, and notes that explain short names and give in full what had to be cut.

    A label that names many rows gets one line, so that it does not multiply the table's height.
    A short name is never cut, since it has only what tells it from others.
    """
    uses = Counter(row[0] for row in _rows(table))
    rows = [
        *_rows(table),
        *(row for _, wider, _ in table.wider for block in wider for row in block),
    ]
    labels = dict.fromkeys(c for row in rows for c in row if isinstance(c, Name))
    above = max(HEAD_WIDTH, min(NAME_WIDTH, NARROWEST // len(table.head)))
    lines: Lines = {}
    cut: dict[Name, int] = {}  # each with its room
    for label in labels:
        room = above if label in table.head else NAME_WIDTH
        if label.text in short.names:
            name = short.of(label.text)
            longest = min(NAME_WIDTH, max(_width(for_latex(word)) for word in name.split()))
            parts = _wrapped(name, max(room, longest) if label in table.head else SHORT_WIDTH)
        elif len(parts := _wrapped(label.text, room)) > (1 if uses[label] > 1 else LABEL_LINES):
            cut[label] = room - 3
        lines[label] = list(map(for_latex, parts))
    notes = [breakable(key)] if (key := short.key(label.text for label in labels)) else []
    for number, (label, room) in enumerate(cut.items(), 1):
        mark = rf"\textsuperscript{{{number}}}"
        lines[label] = [rf"{_excerpt(label.text, [c.text for c in cut], room)}\dots{mark}"]
        notes.append(f"{mark}{breakable(label.text)}.")
    for label in labels:
        lines[label][-1] += label.suffix
    return lines, notes


def fits_a_row(label: str) -> bool:
    """Whether it takes one line, and so is never cut where it names rows."""
    return len(_wrapped(label, NAME_WIDTH)) == 1


def _wrapped(text: str, room: float) -> list[str]:
    return wrapped(text, room, lambda part: _width(for_latex(part)))


def _excerpt(text: str, others: list[str], room: int) -> str:
    """Its start. If others start alike, it is from the word in which it parts from them."""
    start = _wrapped(text, room)[0]
    if not (alike := [other for other in others if other != text and other.startswith(start)]):
        return for_latex(start)
    shared = max(len(commonprefix([text, other])) for other in alike)  # noqa: RUF071 (no paths)
    word = max(text.rfind(gap, 0, shared) for gap in " ,_-") + 1
    return r"\dots" + for_latex(_wrapped(text[max(word, shared - room + 4) :], room)[0])


def _width(latex: str) -> float:
    """Roughly, in digits."""
    plain = re.sub(r"\\(text(bf|it|superscript)|phantom|llap|,)|[{}$^]|-(?=-)", "", latex)
    plain = re.sub(r"\\[a-zA-Z]+", "O", plain)
    return len(plain) + len(re.findall("[A-Zmw+]", plain)) / 2 + len(re.findall("[MW]", plain)) / 2


def _splits(table: Tabular, lines: Lines) -> Iterator[list[list[int]]]:
    """The columns in two panels, in four and so on, until any line has room for them."""
    widths = []
    for column in zip(*_rows(table), strict=True):
        cells = {line for cell in set(column) for line in _lines(cell, lines)}
        widths.append(1 + max(map(_width, cells)))
    columns = list(range(1, len(widths)))
    panels, size = [[0, *columns]], len(columns)
    while size > 1 and any(sum(widths[c] for c in panel) > NARROWEST for panel in panels):
        size = ceil(size / 2)
        panels = [[0, *columns[start : start + size]] for start in range(0, len(columns), size)]
        yield panels


def _lines(cell: str | Name | Remark, lines: Lines) -> list[str]:
    return lines[cell] if isinstance(cell, Name) else [cell if isinstance(cell, str) else ""]


def _panel(
    head: Row, blocks: Sequence[Block], foot: Sequence[Row], columns: Sequence[int], lines: Lines
) -> str:
    """These columns of a table, with marks where it breaks if it is taller than a page."""

    def cell(content: str | Name | Remark, column: int, anchor: str) -> str:
        if isinstance(content, str):
            return content
        if isinstance(content, Remark):
            return rf"\multicolumn{{1}}{{l}}{{\rlap{{{content.latex}}}}}"
        if len(lines[content]) == 1:
            return lines[content][0]
        side, stacked = "r" if column else "l", r"\\".join(lines[content])
        return rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"

    def line(row: Row, anchor: str = "t") -> str:
        return " & ".join(cell(row[column], column, anchor) for column in columns) + r" \\"

    body: list[str] = []
    used = 0.0
    for block in blocks:
        heading, above = [], 0.0
        if isinstance(block, Headed):  # it claims no width, or the first column would get it
            heading = [rf"\rlap{{\arenatext{{{block.heading}}}}} \\"]
            above = ceil(_width(block.heading) / NARROWEST)
        depths = [len(_lines(row[0], lines)) for row in block]
        if used and used + above + sum(depths) > SHORTEST:
            body, used = [*body, r"\arenabreak"], 0
        elif used and len(heading) + len(block) > 1:
            body, used = [*body, r"\addlinespace[.25em]"], used + 0.25
        body, used = body + heading, used + above
        for row, depth in zip(block, depths, strict=True):
            if used + depth > SHORTEST:
                body, used = [*body, r"\arenabreak", *heading], above
            body.append(line(row))
            used += depth
    opening = rf"\arenapanel{{l{'r' * (len(columns) - 1)}}}{{{line(head, 'b')}}}{{%"
    if foot:
        body += [r"\midrule", *map(line, foot)]
    return "\n".join([opening, *body]) + "}"
