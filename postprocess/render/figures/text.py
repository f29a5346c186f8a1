"""A user's text in a figure: shown as it is typed, in fonts that have its characters."""

import unicodedata
from functools import cache
from typing import Any

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.textpath import text_to_path

from ..names import code_point, wrapped

FONT = "DejaVu Sans"  # comes with Matplotlib, and has Greek and Cyrillic


def plain(text: str) -> str:
    """The text with code points for what no font can show, and with no `$` that opens a formula."""
    return _printable(text).replace("$", r"\$")


def wrap(text: str, room: float, size: float) -> list[str]:
    """The result of `plain`, in lines of at most `room` inches at this type size."""
    parts = wrapped(text.replace(r"\$", "$"), room, lambda part: inches(part, size))
    return [part.replace("$", r"\$") for part in parts]


def properties(text: str) -> dict[str, Any]:
    """Those of a Matplotlib `Text` that shows the result of `plain`, whatever the user's style."""
    further = sorted({font for c in text if (font := _font_with(c))} - {FONT})
    family = {"fontfamily": [FONT, *further, "sans-serif"]} if further else {}
    return {"usetex": False, "parse_math": True, **family}


def inches(text: str, size: float) -> float:
    """The width of one line of the result of `plain`."""
    return size / 72 * sum(map(_ems, text.replace(r"\$", "$")))


@cache
def _ems(c: str) -> float:
    font = FontProperties(family=[_font_with(c) or FONT], size=100)
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{c}|", "||")  # between bars, so that its margins count too
    )
    return (with_it - without) / 100


def _printable(text: str) -> str:
    return "".join(
        c if c.isprintable() and _font_with(c) else code_point(c)
        for c in unicodedata.normalize("NFC", text)
    )


@cache
def _font_with(c: str) -> str | None:
    """The first installed font that has the character."""
    regular = {f.name for f in fontManager.ttflist if f.style == "normal" and f.weight == 400}
    for name in FONT, *sorted(regular):
        if "Last Resort" not in name:  # which has a box for every character
            file = findfont(FontProperties(family=[name]))
            if get_font(file).get_char_index(ord(c)):
                return name
    return None
