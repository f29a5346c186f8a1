"""What the lines above a table say: the answers to our questions, and what its numbers are."""

import re
from collections.abc import Iterable

from .....suites.suite import SuiteInfo
from ..cells import FileRow, Unclear
from ..headings import DIMENSION, Facets
from ..numerals import has_deviation
from ..sheet import Block

ANSWERS = (
    ("errors", "values"),
    ("decimal point", "decimal comma"),
    ("biases 100-2900", "biases 100-3000"),
)
STATEMENT = re.compile(
    r"[#%\s]*`?(errors?|values?|decimal point|decimal comma|biases 100 ?- ?(2900|3000))`?[.:]?",
    re.I,
)
DEVIATION = r"(?:standard |std?\.? ?)?dev(?:iation)?s?|standard errors?|stds?|sds?|variances?"
TIME = (
    r"(?<!\d )(?:run[- ]?|running |cpu |execution |computation(?:al)? )?times?|timings?"
    r"|cpu seconds|(?:evaluations|n?fes?) (?:needed|required|to reach)"
)
RANK = r"rank[- ]sum|rank(?:s|ings?)?|p[- ]?values?|success rates?"
TESTED = r"(?:wilcoxon|friedman)(?:'s)?(?: signed[- ]rank| rank[- ]sum)?(?: tests?)?"
RESULT = r"means?|averages?|avg|errors?|values?|fitness"
# With the words that only qualify it: "mean ranks by the mean error" speaks of no error.
OTHER = re.compile(
    rf"\b(?:(?:results?|values?) (?:of|for|from) (?:the )?)?(?:(?:{RESULT}) )*"
    rf"(?:(?P<deviation>{DEVIATION})|{TIME}|{TESTED}|{RANK})(?![-\w])(?: (?:results|values))?"
    r"(?: (?:of|by|on|for|in|over|based on)"
    rf"(?: (?:the|final|best|function|results?|{RESULT})\b)+)?",
    re.I,
)
BASIS = re.compile(rf"\b(?:according to|based on|by)(?: (?:the|final|{RESULT})\b)+", re.I)
# A clause such as "the best values are in bold" says nothing of what the numbers are.
CLAUSE = re.compile(r"([.,;:] |[()]| with | where )")
LEGEND = re.compile(r"\b(bold|highlight|underlin|italic|shaded|mark(s|ed)?\b|parenthes)", re.I)
CAPTION = re.compile(r"tab(le|\.) ?([a-z]?\d|[ivx]+\b)", re.I)
ORDER = re.compile(r"(median|best|worst)s?(?:$|(?: of)?(?: the)?(?: final)? (?:error|value))", re.I)
OWN_CAPTION = re.compile(r"\berror in \d+-D after (\d[\d,]*) evaluations, over ")


def name_as_title(name: str) -> list[FileRow]:
    """A sheet's name, which has no line."""
    return [FileRow(0, [name])] if name else []


def statements(rows: list[FileRow], name: str) -> tuple[set[str], list[FileRow]]:
    """What a sheet's name and the lines that answer our questions say, and the other rows."""
    said = [STATEMENT.fullmatch(row.text) for row in rows]
    found = [*said, STATEMENT.fullmatch(name)]
    words = {re.sub(r"(error|value)$", r"\1s", one[1].lower()) for one in found if one}
    words = {re.sub(" ?- ?", "-", word) for word in words}
    for pair in ANSWERS:
        if words >= set(pair):
            raise Unclear("it says both `{}` and `{}`. Make a file of each part.".format(*pair))
    return words, [row for row, one in zip(rows, said, strict=True) if not one]


def facets_in(titles: Iterable[FileRow]) -> Facets:
    """What the caption of one of our own tables of errors says, besides its dimension."""
    for title in titles:
        if own := OWN_CAPTION.search(title.text):
            return Facets(measure="errors", budget=own[1])
    return Facets()


def speaks_of_errors(titles: Iterable[FileRow]) -> bool:
    return any(re.search(r"(?<!standard )\berrors?\b", row.text, re.I) for row in titles)


def other_subject(titles: list[FileRow], *, deviations: bool = True) -> FileRow | None:
    """The title that speaks of deviations, times or ranks, if none speaks of results."""
    found = None
    for title in titles:
        text = _without_legends(title.text.replace("_", " "))
        others = [one for one in OTHER.finditer(text) if deviations or not one["deviation"]]
        rest = text
        if others:
            start = others[0].start()
            rest = text[:start] + BASIS.sub(" ", OTHER.sub(" ", text[start:]))
        if re.search(rf"\b({RESULT})\b", rest, re.I):
            if not found or others:
                return None
        elif others and not re.search(r"\bresults?\b", rest, re.I):
            found = found or title
    return found


def _without_legends(text: str) -> str:
    """One that names a mean stays, as in "means and deviations in parentheses"."""
    return "".join(
        clause
        for clause in CLAUSE.split(text)
        if not LEGEND.search(clause) or re.search(r"\b(means?|errors?)\b", clause, re.I)
    )


def caption_below(notes: list[FileRow], titles: list[FileRow]) -> list[FileRow]:
    """The first note such as "Table 5. Ranks", if no title above the rows is a caption."""
    if any(CAPTION.match(title.text) for title in titles):
        return []
    return [note for note in notes if CAPTION.match(note.text)][:1]


def objection_to(block: Block) -> FileRow | None:
    """The title by which the block holds no results, unless its own cells show that it does."""
    if not other_subject(block.titles):
        return None
    entries = block.entries
    if any(entry.facets.measure and entry.facets.statistic != "sd" for entry in entries):
        return None
    has_means = any(
        e.facets.statistic in ("mean", "both") or has_deviation(e.text) for e in entries
    )
    return other_subject(block.titles, deviations=not has_means)


def order_statistic(block: Block) -> str:
    """The word "median", "best" or "worst", if a title has it and no heading says more."""
    subjects = (_without_legends(title.text) for title in block.titles)
    texts = [DIMENSION.sub("", subject).strip(" _-,.()") for subject in subjects]
    if any(re.search(r"\b(means?|averages?|bold(face)?)\b", text, re.I) for text in texts):
        return ""
    found = next(filter(None, map(ORDER.search, texts)), None)
    if not found or any(entry.facets.statistic or entry.facets.run for entry in block.entries):
        return ""
    return found[1].lower()


def require_year(titles: list[FileRow], suite: SuiteInfo) -> None:
    for row in titles:
        years = re.findall(r"\bCEC[-_ '’]*(?:20)?(\d\d)\b", row.text, re.I)
        if years and not suite.collection and str(suite.competition)[2:] not in years:
            raise Unclear(
                f"{row.text!r} speaks of CEC 20{years[0]}; this is {suite.name}. If the numbers "
                "are of this suite, delete that line.",
                row.line,
            )
