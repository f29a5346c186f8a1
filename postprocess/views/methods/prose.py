"""Prose that is written once, and read as plain text and as LaTeX."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ...render.names import for_latex
from .references import in_words

_LATEX = {"⟨A₁₂⟩": "$A_{12}$", "⟨D⟩": "$D$", "⟨·D⟩": r"${}\cdot D$", "⟨10⁻⁸⟩": "$10^{-8}$"}


@dataclass(frozen=True)
class Prose:
    text: str = ""
    latex: str = ""
    cited: tuple[str, ...] = ()  # the keys of references

    def __add__(self, other: "Prose | str") -> "Prose":
        other = plain(other) if isinstance(other, str) else other
        return Prose(self.text + other.text, self.latex + other.latex, self.cited + other.cited)

    def __radd__(self, other: str) -> "Prose":
        return plain(other) + self

    def __bool__(self) -> bool:
        return bool(self.text)


def plain(text: str) -> Prose:
    """Any text, a user's too. A long label may be broken after its commas."""
    text = "".join(c if c.isprintable() else " " for c in text)
    latex = re.sub(r"(,(?=[^\s\d])|\\_|/)", r"\1\\allowbreak{}", for_latex(text)[1:-1])
    return Prose(text, latex.replace(r"\textendash{}", "--"))


def marked(text: str) -> Prose:
    """A text of ours, in which `[key]` is a citation and `⟨…⟩` a formula."""
    prose = Prose()
    for part in re.split(r"( ?\[[\w-]+\]|⟨.*?⟩)", text):
        if part.endswith("]"):
            key = part.strip(" []")
            prose += Prose(f" ({in_words(key)})", f"~\\cite{{{key}}}", (key,))
        elif part in _LATEX:
            prose += Prose(part[1:-1], _LATEX[part])
        else:
            prose += part
    return prose


def joined(parts: Iterable[Prose], between: str = " ", last: str | None = None) -> Prose:
    """The parts that are not empty, with `last` before the last if it is given."""
    prose, listed = Prose(), [part for part in parts if part]
    for place, part in enumerate(listed):
        if place:
            prose += last if last and place == len(listed) - 1 else between
        prose += part
    return prose
