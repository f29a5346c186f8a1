"""What the words of a table may mean: its headings and its names of functions."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from ....suites.suite import SuiteInfo
from ..limits import MOST_NAMES
from .cells import Unclear, require_at_most
from .numbering import code_numbers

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
    "aside": r"f?opt|optimum|optimal(value)?|fmin|bias|range|bounds|runs|unnamed0",
    "remark": r"type|group|class|category|status|notes?|comments?|remarks?",
}
STATISTICS = {
    "mean": r"mean|average|avg|ave|aver|μ",
    "sd": r"standard[ _]deviation|std?\.?[ _]?dev|s\.?d|std|σ",
    "best": r"best|min|minimum",  # which is a run's result, too
    "other": r"(?:(?:std\.?|standard)[ _]error|worst|max|maximum|median|med|iqr|var|variance|se|sem"
    r"|ci|rank|ranking|p[-_ ]?values?|p|h|t-test|wilcoxon|sign|sig|time|runtime|seconds|cpu"
    r"|n?fes|nfe|nfev|evals|evaluations|iterations?|sr|success(?:[ _]rate)?"
    r"|[tz]-(?:values?|scores?)|effect[ _]size|cohen['’]?s[ _]d|improvement|speed-?up|winner)"
    r"(?: ?[(\[](?:%|m?s|secs?|seconds|min)[)\]])?",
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
# Narrower than `SUMMARY`, for where an algorithm's name may stand: Rank-DE is one.
TEST = re.compile(
    r"[(\[]?([-+=≈~wtl]( ?[/|] ?[-+=≈~wtl]){1,2}|[-+=≈~]|r ?[-+])[)\]]?"
    r"|.*\b(friedman|wilcoxon|kruskal|whitney|nemenyi|holm|p[-_ ]?val(ue)?s?|[tuz]-test|vs)\b.*"
    r"|(?=.*(rank|win|total|overall|sum|better|worse|similar|tie|loss|test|count|signif|best))"
    r"((rank(s|ings?)?|wins?|total|overall|sum|better|worse|similar|equal|ties?|loss(es)?|test"
    r"|count|significan(t|ce)|best|mean|average|avg|ave|final|score|signed|no|number|of)"
    r"(\b|(?=_))[\W_]*)+(\(.*\))?",
    re.I,
)
# The keywords that algorithms are called too.
NAMELIKE = re.compile(r"[A-Z]{1,4}|Best|Min|Max|[ph]")


class NoFunction(Exception):
    """Why some cells name no function."""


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

    def of_run(self, run: str) -> "Facets":
        solver, function, dimension, _, statistic, measure, budget = self
        return Facets(solver, function, dimension, run, statistic, measure, budget)


class Named(NamedTuple):
    """A function as a table names it. The two differ if the table has a numbering of its own."""

    number: int  # as written; 0 if only a title is
    titled: int  # the suite's function of that title; 0 if none is written

    @property
    def written(self) -> int:
        return self.number or self.titled


@lru_cache(maxsize=4096)
def key_of(heading: str) -> str:
    """Which of `KEYS` heads this column, if any."""
    if heading.lower() in ("#", "f*"):
        return "function" if heading == "#" else "aside"
    word = _letters(heading)
    return next((key for key, words in KEYS.items() if re.fullmatch(words, word)), "")


def is_test(text: str) -> bool:
    """Whether it names a test, a rank or a tally, and cannot be an algorithm."""
    return bool(TEST.fullmatch(text)) and text.lower() != "best"


class Glossary:
    """The meaning of a table's words on one suite, whose names come before our keywords."""

    def __init__(self, suite: SuiteInfo, *, titles: bool = True) -> None:
        self.suite = suite
        self._titled: dict[str, set[int]] = {}
        for function, title in suite.functions.items() if titles else ():
            for end in "", "function", "problem", "design":
                self._titled.setdefault(_letters(title) + end, set()).add(function)
        self.facets_of = cache(self._facets_of)
        self.function_of = cache(self._function_of)
        # Where the rows name the functions, a heading "Mean" is no problem of that name.
        self.keywords: Glossary = Glossary(suite, titles=False) if titles else self

    def titled(self, text: str) -> set[int]:
        return self._titled.get(_letters(text), set()) if text else set()

    def names_function(self, text: str) -> bool:
        return bool(NUMBERED.fullmatch(text) or self.titled(text))

    def _facets_of(self, heading: str) -> Facets:
        """Such as of "GWO mean", "Mean error (30-D)", "F3" or "Run 7"."""
        require_at_most(MOST_NAMES, self.facets_of.cache_info().currsize, "names and headings")
        if self.titled(heading):
            return Facets(function=heading)
        if run := re.fullmatch(r"(?:run|trial)[ _#]*(\d+)", heading, re.I):
            return Facets(run=run[1])
        for gap in re.finditer(r"[ _]", heading[:200]):
            if self.titled(title := heading[: gap.start()]):
                after = self.keywords.facets_of(heading[gap.end() :])
                if not after.solver and not after.function:
                    return after._replace(function=title)
        dimensions = dimensions_in(heading)
        rest = DIMENSION.sub("", heading) if len(dimensions) == 1 else heading
        said = set()
        while rest and not self.titled(rest) and (found := _outer_word(rest)):
            rest, word = found
            said.add(word)
        if said or dimensions:
            rest = re.sub(r"^[\s_.,:)\]±-]+|[\s_,:(\[±-]+$|\s*\(\s*\)", "", rest)
            rest = re.sub(r"^\(([^()]*)\)?$|^([^()]*)\)$", r"\1\2", rest)
        is_function = not rest.isdigit() and self.names_function(rest)
        if not is_function and rest and (is_test(heading) or is_test(rest)):
            return Facets(statistic="other")
        statistics = [word for word in ("other", "best", "mean", "sd") if word in said]
        if "mean" in statistics and "best" in statistics:  # the mean of the runs' best
            statistics.remove("best")
        return Facets(
            solver="" if is_function else rest,
            function=rest if is_function else "",
            dimension=dimensions[0] if len(dimensions) == 1 else "",
            statistic="both" if statistics == ["mean", "sd"] else next(iter(statistics), ""),
            measure=next((word for word in ("errors", "values") if word in said), ""),
        )

    def _function_of(self, names: tuple[str, ...]) -> Named:
        """That for which all these cells of a row stand. The suite may lack it."""
        suite = self.suite
        numbers: set[int] = set()
        words: list[str] = []
        for name in names:
            if not self.titled(name) and (numbered := NUMBERED.fullmatch(name)):
                if numbered["year"] and suite.competition != 2000 + int(numbered["year"]):
                    raise NoFunction(f"{name!r} is no function of {suite.name}. Delete its row.")
                numbers.add(int(numbered["number"]))
                words += filter(None, [numbered["name"]])
            else:
                words.append(name)
        official = bool(numbers) and (suite.coco or suite.competition)
        titled: set[int] = set()
        for word in words:
            named = self.titled(word)
            if not named and not official:  # only official numbers mean the same in every paper
                example, title = next(iter(suite.functions.items()))
                raise NoFunction(
                    f"{word!r} is no function of {suite.name}. Write its number or its name, such "
                    f"as F{example} or {title}, or delete it."
                )
            titled |= named & (numbers | titled) or named
        possible = numbers | titled
        closes_gap = len(numbers) == 1 and titled == {code_numbers(suite).get(min(numbers))}
        if len(possible) > 1 and not (closes_gap and suite.competition):
            raise NoFunction(
                f"{' '.join(names)!r} may be {' or '.join(f'F{n}' for n in sorted(possible))} of "
                f"{suite.name}. Keep only the right number."
            )
        return Named(min(numbers, default=0), min(titled, default=0))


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


@lru_cache(maxsize=4096)
def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())
