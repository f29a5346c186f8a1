"""What the words of a table say: its titles, its headings and its names of functions."""

import re
from functools import lru_cache
from typing import NamedTuple

from ....suites.suite import SuiteInfo
from .cells import Unclear

# The headings of the columns that say whose number a cell holds, in lower case without spaces.
KEYS = {
    "function": r"(test|benchmark)?(f|fn|fun|func|function|prob|problem|benchmark)s?"
    r"(id|no|num|number|name)?|no|id|name|fx|cec\d*",
    "dimension": r"d|dims?|dimensions?|dimensionality",
    "solver": r"(alg|algo|algorithm|solver|method|optimi[sz]er|label)s?(name)?",
    "run": r"(run|trial|instance|rep|repetition|seed)(id|no|number)?|iid",
    "statistic": r"stats?|statistics?|metrics?|measures?|index|criteri(a|on)|items?|indicators?",
    "budget": r"budget|maxfes",
    "suite": r"suite",
    "aside": r"f?opt|optimum|optimal(value)?|fmin|bias|range|bounds|type|group|class|category"
    r"|runs|status|notes?|comments?|remarks?|unnamed0",
}
STATISTICS = {
    "mean": r"mean|average|avg|ave|aver|μ",
    "sd": r"standard[ _]deviation|std?\.?[ _]?dev|s\.?d|std|σ",
    "best": r"best|min|minimum",  # which is a run's result, too
    "other": r"(?:std\.?|standard)[ _]error|worst|max|maximum|median|med|iqr|var|variance|se|sem|ci"
    r"|rank|ranking|p[-_ ]?values?|p|h|t-test|wilcoxon|sign|sig|time|runtime|seconds|cpu"
    r"|n?fes|nfe|nfev|evals|evaluations|iterations|sr|success(?:[ _]rate)?",
}
WORDS = {
    "other": STATISTICS["other"],  # first, for "standard error" and "p-value"
    **STATISTICS,
    "errors": r"error[ _]values?|errors?|err",
    "values": r"values?",
    "filler": r"final|fitness|results?|objective|cost|score|function|of|f|y",
}
GAP = r"\s_.,:()\[\]±"
DIMENSION = re.compile(
    r"(?<![^\W_])(?:(?:d|dim|dimensions?)[ _]?[=:]? ?(\d{1,4})"
    r"|(?<![\^×*·.,])(\d{1,4})[- ]?(?:d|dims?|dimensions?|dimensional)(?! ?[=:] ?\d))(?![^\W_])",
    re.I,
)
NUMBERED = re.compile(
    r"(?:c(?:ec)?[-_ ]?(?:20)?(?P<year>\d\d)(?:[-_ ]+|(?=f)))?(?:f|fn|fun|func|function)?[-_ .]?"
    r"(?P<number>\d{1,4})(?:\.0?)?(?: ?\(x\))?(?:[ :(]+(?P<name>[^\W\d].*?)\)?)?",
    re.I,
)
SUMMARY = re.compile(
    r"[(\[]?([-+=≈~wtl]( ?[/|] ?[-+=≈~wtl]){1,2}|[-+=≈~])[)\]]?( .*)?"
    r"|.*\b(rank(s|ing)?|friedman|wilcoxon|p-values?|wins?|total|overall)\b.*"
    r"|(mean|average|avg|sum|score|better|worse|similar|ties?|loss(es)?|notes?|source)\b.*",
    re.I,
)


class Facets(NamedTuple):
    """What a heading, or a cell at the left of a row, says of its numbers."""

    solver: str = ""
    function: str = ""
    dimension: str = ""
    run: str = ""
    statistic: str = ""  # one of `STATISTICS`, or "both" for a mean with its deviation
    measure: str = ""  # "errors" or "values"
    budget: str = ""

    def joined(self, other: "Facets", line: int) -> "Facets":
        for facet, one, two in zip(self._fields, self, other, strict=True):
            if one and two and one != two:
                raise Unclear(
                    f"both {one!r} and {two!r} stand for a number's {facet}. Delete one.", line
                )
        return Facets(*(one or two for one, two in zip(self, other, strict=True)))


def key_of(heading: str) -> str:
    """Which of `KEYS` heads this column, if any."""
    if heading.lower() in ("#", "f*"):
        return "function" if heading == "#" else "aside"
    word = _letters(heading)
    return next((key for key, words in KEYS.items() if re.fullmatch(words, word)), "")


def facets_of(heading: str, suite: SuiteInfo) -> Facets:
    """Such as of "GWO mean", "Mean error (30-D)", "F3" or "Run 7"."""
    if run := re.fullmatch(r"(?:run|trial)[ _#]*(\d+)", heading, re.I):
        return Facets(run=run[1])
    dimensions = dimensions_in(heading)
    rest, said = DIMENSION.sub("", heading) if len(dimensions) == 1 else heading, set()
    while rest and not _named(rest, suite) and (found := _outer_word(rest)):
        rest, word = found
        said.add(word)
    if said or dimensions:
        rest = re.sub(r"^[\s_.,:)\]±-]+|[\s_,:(\[±-]+$|\s*\(\s*\)", "", rest)
        rest = re.sub(r"^\(([^()]*)\)?$|^([^()]*)\)$", r"\1\2", rest)
    statistics = [word for word in ("other", "best", "mean", "sd") if word in said]
    if "mean" in statistics and "best" in statistics:  # the mean of the runs' best
        statistics.remove("best")
    is_function = not rest.isdigit() and names_function(rest, suite)
    return Facets(
        solver="" if is_function else rest,
        function=rest if is_function else "",
        dimension=dimensions[0] if len(dimensions) == 1 else "",
        statistic="both" if statistics == ["mean", "sd"] else next(iter(statistics), ""),
        measure=next((word for word in ("errors", "values") if word in said), ""),
    )


def _outer_word(text: str) -> tuple[str, str] | None:
    """The text without one of `WORDS` at its end or start, and which. SD-PSO is a name."""
    for word, spelt in WORDS.items():
        hyphen = "-" if word in ("mean", "sd") else ""
        last = rf"(?:^|[{GAP}{hyphen}])(?:{spelt})[{GAP}]*$"
        first = rf"^[{GAP}]*(?:{spelt})(?:[\s_.:±]+|(?=\()|/(?=s))"
        for pattern in (last, first):
            if found := re.search(pattern, text, re.I):
                rest = text[: found.start()] + text[found.end() :]
                if word in ("mean", "sd", "errors", "values") or pattern is last:
                    return rest, word
    return None


def dimensions_in(text: str) -> list[str]:
    return list(dict.fromkeys(str(int(one or two)) for one, two in DIMENSION.findall(text)))


def names_function(text: str, suite: SuiteInfo) -> bool:
    return bool(NUMBERED.fullmatch(text) or _named(text, suite))


def function_of(names: list[str], suite: SuiteInfo, line: int) -> int:
    """The number for which all these cells of a row stand. The suite may lack it."""
    numbers: set[int] = set()
    words: list[str] = []
    for name in names:
        if not _named(name, suite) and (numbered := NUMBERED.fullmatch(name)):
            if numbered["year"] and suite.competition != 2000 + int(numbered["year"]):
                raise Unclear(f"{name!r} is no function of {suite.name}. Delete its row.", line)
            numbers.add(int(numbered["number"]))
            words += filter(None, [numbered["name"]])
        else:
            words.append(name)
    official = bool(numbers) and (suite.coco or suite.competition)
    for word in words:
        named = _named(word, suite)
        if not named and not official:  # only official numbers mean the same in every paper
            example, title = next(iter(suite.functions.items()))
            raise Unclear(
                f"{word!r} is no function of {suite.name}. Write its number or its name, such as "
                f"F{example} or {title}, or delete it.",
                line,
            )
        if not numbers & named:
            numbers |= named
    if len(numbers) > 1:
        raise Unclear(
            f"{' '.join(names)!r} may be {' or '.join(f'F{n}' for n in sorted(numbers))} of "
            f"{suite.name}. Keep only the right number.",
            line,
        )
    return numbers.pop()


def _named(text: str, suite: SuiteInfo) -> frozenset[int]:
    return _titled(_letters(text), tuple(suite.functions.items()))


@lru_cache(maxsize=4096)
def _titled(word: str, titles: tuple[tuple[int, str], ...]) -> frozenset[int]:
    return frozenset(
        function
        for function, title in titles
        if word in (_letters(title) + end for end in ("", "function", "problem", "design"))
    )


@lru_cache(maxsize=4096)
def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
