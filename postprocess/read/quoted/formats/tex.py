"""LaTeX as a tree of tokens, and as the text that it would print. No macro is ever expanded."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...limits import MOST_DEPTH
from .grid import Unclear

_TOKEN = re.compile(
    r"\\cmidrule *(?:\[[^\]\n]{0,20}\])?\([^()\n]{0,40}\)|\\[a-zA-Z@]+\*?|\\\\\*?|\\.|"
    r"[{}&$^_~\[\]\n]|[^\\{}&$^_~\[\]\n]+",
    re.S,
)
# The arguments that print nothing: o is an optional one, and m one that must be there.
_UNPRINTED = {
    "": "hline centering raggedright raggedleft arraybackslash bf it rm sf tt em sc bfseries "
    "itshape rmfamily sffamily ttfamily scshape mdseries upshape normalfont boldmath unboldmath "
    "textbf textit textrm textsf texttt textsc textsl textup textmd textnormal text emph underline "
    "uline mathbf mathit mathrm mathsf mathtt mathcal mathbb boldsymbol bm pmb ensuremath mbox "
    "hbox fbox boxed hl llap rlap smash strut left right displaystyle textstyle relax protect "
    "allowbreak textcompwordmark xspace noindent selectfont endhead endfirsthead endfoot "
    "endlastfoot morecmidrules arenabreak arenatext bigstrut operatorname ( ) ! - /",
    "o": "toprule midrule bottomrule addlinespace hdashline makecell thead shortstack num tablenum "
    "numprint caption footnotemark pagebreak nopagebreak makebox",
    "m": "cline hhline Xhline noalign label phantom hphantom vphantom vspace tnote ref eqref href "
    "scalebox rowfont",
    "om": "cmidrule rowcolor cellcolor color textcolor colorbox arrayrulecolor rotatebox parbox "
    "footnote usepackage documentclass includegraphics",
    "oom": "cite citep citet",
    "moo": "raisebox",
    "mm": "multicolumn resizebox setlength addtolength fontsize Xcline",
    "omm": "rule",
    "mmm": "specialrule",
    "omomo": "multirow",
}
ARGUMENTS = {f"\\{name}": kinds for kinds, names in _UNPRINTED.items() for name in names.split()}
_SPACES = (
    "quad qquad enspace thinspace hfill par newline linebreak tiny scriptsize footnotesize small "
    "normalsize large Large scriptstyle scriptscriptstyle , ; :"
)
_SIGNS = (
    "pm± textpm± times× texttimes× cdot· approx≈ thickapprox≈ simeq≈ sim~ infty∞ dagger† dag† "
    "textdagger† ddagger‡ ddag‡ ast* star* textminus- textendash- textemdash- le≤ leq≤ ge≥ geq≥ "
    "textless< textgreater> textbar| textasciitilde~ textasciicircum^ textunderscore_ dots… ldots… "
    "textbackslash\\ uparrow↑ downarrow↓ lambdaλ LambdaΛ varepsilonε ssß oø OØ lł LŁ"
)
SYMBOLS = {
    **{f"\\{name}": " " for name in (*_SPACES.split(), " ", "\n")},
    **{f"\\{sign[:-1]}": sign[-1] for sign in _SIGNS.split()},
    **{f"\\{sign}": sign for sign in "&%$#_{}"},
    **{
        f"\\{name.lower() if letter.islower() else name.title()}": letter
        for letter in "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΥΦΨΩ"
        for name in unicodedata.name(letter).split()[-1:]
    },
    **{"$": "", "~": " ", "\n": " ", "&": " "},
}
_ACCENTS = {"\\'": "\u0301", "\\`": "\u0300", '\\"': "\u0308", "\\^": "\u0302", "\\~": "\u0303"}
# The arguments of environments, after their names.
TABULARS = {
    **dict.fromkeys(("tabular", "longtable", "array", "tblr", "longtblr", "supertabular"), "om"),
    **dict.fromkeys(("tabular*", "tabularx", "tabulary", "xltabular"), "mom"),
    "NiceTabular": "omo",
}
ROW_ENDS = "\\\\", "\\tabularnewline", "\\cr"


@dataclass(slots=True)
class Token:
    text: str  # of a group, "{"
    line: int
    group: Sequence["Token"] = ()


def tokens_of(text: str, line: int = 1) -> list[Token]:
    groups: list[list[Token]] = [[]]
    opened: list[int] = []
    for word in _TOKEN.findall(text):
        if word == "{":
            if len(opened) >= MOST_DEPTH:
                raise Unclear(f"braces are more than {MOST_DEPTH} deep, which is the limit.", line)
            groups.append([])
            opened.append(line)
        elif word != "}":
            if word[0] == "\\" and word != "\\*":
                word = "\\cmidrule" if word.startswith("\\cmidrule") else word.removesuffix("*")
            groups[-1].append(Token(word, line))
            line += word.endswith("\n")
        elif opened:  # else it closes what was not copied along, such as a \resizebox
            group = groups.pop()
            groups[-1].append(Token("{", opened.pop(), group))
    if opened:
        raise Unclear("a brace is not closed. Close it, or delete it.", opened[-1])
    return groups[0]


class Cursor:
    """A place in a list of tokens."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.place = tokens, 0

    def __iter__(self) -> Iterator[Token]:
        while self.place < len(self.tokens):
            self.place += 1
            yield self.tokens[self.place - 1]

    def peek(self) -> str:
        return self.tokens[self.place].text if self.place < len(self.tokens) else ""

    def argument(self) -> Sequence[Token]:
        for token in self:
            if not token.text.isspace():
                return token.group if token.text == "{" else [token]
        return ()

    def skip(self, kinds: str) -> list[Sequence[Token]]:
        """Pass these arguments, and give those that must be there."""
        arguments = []
        for kind in kinds:
            if kind == "m":
                arguments.append(self.argument())
            elif self.peek() == "[":
                ahead = [token.text for token in self.tokens[self.place : self.place + 20]]
                self.place += ahead.index("]") + 1 if "]" in ahead else 0
        return arguments

    def name(self) -> str:
        """That of an environment, after \\begin or \\end."""
        return "".join(token.text for token in self.argument()).strip()


class Printer:
    """The text of a cell or a title. A command that is not known stays, so it makes no number."""

    def __init__(self, *, keeps_unknown: bool = True) -> None:
        self.keeps_unknown = keeps_unknown
        self.columns = self.rows = 1  # that the cell spans; upwards, if negative
        self.footnotes: list[int] = []  # their lines
        self._parts: list[str] = []

    def text_of(self, tokens: Sequence[Token]) -> str:
        self._print(tokens)
        if "\n" not in (text := "".join(self._parts)):
            return " ".join(text.split())
        # A line's end within a cell must not make one number of two, nor part a name at a hyphen.
        lines = [" ".join(line.split()) for line in text.split("\n")]
        text = re.sub(r"(?<=\d)\n(?=\d)", " / ", "\n".join(filter(None, lines)))
        return re.sub(r"(?<=\S[-_,=/+])\n", "", text).replace("\n", " ")

    def _print(self, tokens: Sequence[Token]) -> None:
        cursor = Cursor(tokens)
        for token in cursor:
            if token.text == "{":
                self._print(token.group)
            elif part := self._printed(token, cursor):
                self._parts.append(part)

    def _printed(self, token: Token, cursor: Cursor) -> str:
        word = token.text
        if word in SYMBOLS:
            return SYMBOLS[word]
        if word in ARGUMENTS:
            self._note(token, cursor.skip(ARGUMENTS[word]))
            return ""
        if word in ("^", "\\textsuperscript", "_", "\\textsubscript"):
            return self._script(word, cursor)
        if word[0] != "\\":
            return word.replace("---", "-").replace("--", "-").replace("''", '"')
        if word in ROW_ENDS:
            cursor.skip("o")
            return "\n"
        if word in ("\\begin", "\\end"):
            name = cursor.name()
            cursor.skip(TABULARS.get(name, "o") if word == "\\begin" else "")
            return ""
        if word in ("\\diagbox", "\\backslashbox"):  # its first half speaks of the column below
            return self._inner(cursor.skip("omm")[0])
        if word == "\\hspace":
            cursor.argument()
            return " "
        if word in _ACCENTS:
            letters = self._inner(cursor.argument())
            return letters[:1] + _ACCENTS[word] + letters[1:]
        if not self.keeps_unknown:
            return " "
        return f"{word}{{{self._inner(cursor.argument())}}}" if cursor.peek() == "{" else word

    def _inner(self, tokens: Sequence[Token]) -> str:
        return Printer(keeps_unknown=self.keeps_unknown).text_of(tokens)

    def _note(self, command: Token, arguments: list[Sequence[Token]]) -> None:
        if command.text == "\\footnote":
            self.footnotes.append(command.line)
        elif command.text in ("\\multicolumn", "\\multirow"):
            count = "".join(token.text for token in arguments[0])
            if not (found := re.fullmatch(r" *([-+]?\d{1,9})(\.\d*)? *", count)):
                raise Unclear(f"{command.text} has no number of cells. Write one.", command.line)
            if command.text == "\\multirow":
                self.rows = int(found[1])
            else:
                self.columns = int(found[1])

    def _script(self, word: str, cursor: Cursor) -> str:
        """10^{2} is 10^2, f_{1} is f1, and 4.5_{0.3} is 4.5(0.3). A raised mark is a mark."""
        if word == "_" and not re.match(r"[{\\\d]", cursor.peek()):
            return word  # of a name that was not escaped
        text = self._inner(cursor.argument())
        if word in ("^", "\\textsuperscript"):
            text = text.strip("†‡")
            return text if re.fullmatch(r"[-+−=≈~*§()]*", text) else f"^{text}"
        return text if self._parts and self._parts[-1][-1].isalpha() else f"({text})"
