"""A user's text, made inert for LaTeX, for spreadsheets and for cocopp, yet recognisable."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import NamedTuple

from ..words import distinct

_LATEX = {
    **{c: f"\\{c}" for c in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "’": "'",
    "−": "$-$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "°": r"$^\circ$",
    "€": r"\texteuro{}",
    "£": r"\pounds{}",
    "⁻": "$^-$",
    **{raised: f"$^{digit}$" for digit, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}
_LETTERS = "ßæøÆØœŒłŁćĆčČďĎěĚğĞıİńŃňŇőŐřŘśŚşŞšŠťŤůŮűŰźŹżŻžŽ"  # beyond Latin-1's accented ones
_LIGATURE = re.compile("(?<=-)(?=-)|(?<=[!?])(?=`)")  # TeX would make a dash, ¡ or ¿ of these
_WORDS = {"&": "-and-", "%": "pct"}
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"  # those that LaTeX has


class ShortNames(NamedTuple):
    """What tables and legends call labels whose options make them long."""

    names: Mapping[str, str] = {}  # by label
    keys: Mapping[str, str] = {}  # by label, a sentence on how to read its name

    def of(self, label: str) -> str:
        return self.names.get(label, label)

    def key(self, labels: Iterable[str]) -> str:
        return " ".join(dict.fromkeys(self.keys[label] for label in labels if label in self.keys))


AS_LABELLED = ShortNames()


def for_latex(text: str) -> str:
    """The text as a group that pdfLaTeX can set without any package."""
    escaped = "".join(map(_latex, unicodedata.normalize("NFC", text)))
    return "{" + _LIGATURE.sub(r"\\textcompwordmark{}", escaped) + "}"


@cache
def _latex(c: str) -> str:
    greek = _greek(c)
    if greek and greek != "omicron" and (c.islower() or greek in _CAPITALS.split()):
        return f"$\\{greek}$"
    if c in _LATEX:
        return _LATEX[c]
    accented = unicodedata.normalize("NFD", c)[0].isascii() and c < "\u0100"
    return c if c.isprintable() and (accented or c in _LETTERS) else code_point(c)


def code_point(c: str) -> str:
    """What stands for a character that cannot be printed."""
    return f"[U+{ord(c):04X}]"


def wrapped(text: str, room: float, width: Callable[[str], float]) -> list[str]:
    """The text in lines no wider than `room`, broken after a space or a sign where there is one."""
    lines = [""]
    for word in re.findall(r"(?:(?<= )\+)?[^ _,=/+-]*(?:[ _,=/-]|(?<! )\+)*", text):
        for part in [word] if width(word.rstrip()) <= room else word:
            if lines[-1] and width((lines[-1] + part).rstrip()) > room:
                lines.append("")
            lines[-1] += part
    return [line.strip() for line in lines]


def with_hyphens(text: str) -> str:
    """For a terminal, whose encoding may have no minus sign."""
    return text.replace("−", "-")


def for_csv(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would take it for a formula."""
    formula = text.lstrip().startswith(("=", "+", "-", "@")) and text != "+"  # a test's mark
    return f"'{text}" if formula else text


def for_cocopp(labels: Iterable[str]) -> list[str]:
    """Distinct folder names that cocopp shows as they are, in its HTML, LaTeX and figures."""
    names: list[str] = []
    for label in labels:
        name = "".join(map(_plain, unicodedata.normalize("NFKD", label)))
        name = re.sub(r"\.(?=tar|tgz|zip|info|extracted)", "-", name)
        name = re.sub("-+", "-", name)[:80].strip("-. ") or "solver"
        while found := re.search("data|Data|DATA", name):  # cocopp deletes these three spellings
            end = found.end()
            name = name[: end - 1] + name[end - 1].swapcase() + name[end:]
        names.append(distinct(name, names))
    return names


def _plain(c: str) -> str:
    if c.isascii():
        return c if c.isalnum() or c in " ()+,.=" else _WORDS.get(c, "-")
    return "" if unicodedata.combining(c) else _greek(c) or f"u{ord(c):04x}"


def _greek(c: str) -> str:
    """The name of a Greek letter, in the letter's case; else nothing."""
    name = unicodedata.name(unicodedata.normalize("NFKC", c)[0], "").replace("LAMDA", "LAMBDA")
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name)
    if not found or not ("Α" <= c <= "ω" or c == "µ"):
        return ""
    return found[2].lower() if found[1] == "SMALL" else found[2].title()
