"""Which function a table's number means, and whether its results include that function's bias."""

from collections.abc import Mapping

from ....suites.suite import SuiteInfo
from ...words import ranges
from .cells import Unclear
from .figures import Figure
from .headings import Named
from .numbering import Numbering, code_numbers, numbering_of
from .sheet import Entry, Sheet

LOW, HIGH = "biases 100-2900", "biases 100-3000"  # of CEC 2017's final report, and of its code
ANSWER = (
    "Add a first line that says `values` if the numbers include it, or `errors` if they do not."
)

Numbers = list[tuple[int, Figure]]  # each with its function


def is_renumbered(entries: Mapping[Named, Entry], stated: set[str], suite: SuiteInfo) -> bool:
    """Whether the functions are numbered without the suite's gap. Each has its first entry."""
    has_gap = suite.competition and max(suite.functions) > len(suite.functions)
    says_so = bool(stated & {LOW, HIGH})
    if not has_gap:
        if says_so:
            raise Unclear(f"a line `biases` is for CEC 2017; this is {suite.name}. Delete it.")
        return False
    moved = {old: new for old, new in code_numbers(suite).items() if old != new}
    by_title = {f.titled != f.number: f for f in entries if f.titled and f.number in moved}
    numbers = {function.number for function in entries}
    numbering = numbering_of(numbers, suite)
    if says_so or True in by_title:
        beyond = [f for f in entries if f.number == max(suite.functions)]
        if odd := by_title.get(False) or next(iter(beyond), None):
            raise entries[odd].unclear(
                f"F{odd.number} is numbered as in the suite's code, and the table otherwise 1 to "
                f"{len(suite.functions)}. Keep one numbering, or delete the line `biases`."
            )
        return True
    if False in by_title or numbering is Numbering.CODE:
        return False
    if numbering is Numbering.UNCLEAR:
        first = min(moved)
        raise next(entry for f, entry in entries.items() if f.number == first).unclear(
            f"{suite.name} has no F{first}, so this may be the official F{moved[first]}, and so "
            f"on, as in the organisers' final report. If so, add a first line that says which "
            f"optima values include: `{LOW}` or `{HIGH}`. For errors, either will do. If not, "
            f"delete F{first}."
        )
    return True


def official_numbers(
    entries: Mapping[Named, Entry], renumbered: bool, suite: SuiteInfo
) -> dict[Named, int]:
    """The suite's number for each function. It may lack one that was withdrawn."""
    codes = code_numbers(suite) if renumbered else {}
    first, last = min(suite.functions), max(suite.functions)
    numbers = {}
    for function, entry in entries.items():
        number = numbers[function] = function.titled or codes.get(function.number, function.number)
        if not first <= number <= last:
            raise entry.unclear(
                f"{suite.name} has no F{number}, only {ranges(suite.functions, 'F')}. "
                "Renumber it, or delete it."
            )
    return numbers


def lowest_biases(renumbered: bool, suite: SuiteInfo) -> Mapping[int, float]:
    """The least that a value may include. The final report has 100 times its own number."""
    if not renumbered:
        return suite.biases
    return {code: 100.0 * number for number, code in code_numbers(suite).items()}


def biases_in(values: Numbers, stated: set[str], suite: SuiteInfo) -> Mapping[int, float]:
    """Those that the values of a renumbered table include."""
    low = lowest_biases(True, suite)
    if stated >= {LOW, HIGH}:
        raise Unclear(f"it says both `{LOW}` and `{HIGH}`. Make a file of each part.")
    if HIGH in stated:
        return suite.biases
    differing = [(f, one) for f, one in values if low[f] != suite.biases[f]]
    if LOW in stated or not differing:
        return low
    if not all(_reaches(one, suite.biases[f]) for f, one in differing):
        return low
    function, figure = differing[0]
    raise figure.entry.unclear(
        f"the functions are numbered 1 to {len(suite.functions)}, so {figure.entry.text!r} may "
        f"include an optimum of {low[function]:g} or {suite.biases[function]:g}. Add a first line "
        f"that says `{LOW}` or `{HIGH}`."
    )


def stated_measure(
    numbers: Numbers, label: str, sheet: Sheet, titled: bool, suite: SuiteInfo
) -> str:
    """What a solver's numbers on a sheet are said to be: "errors", "values", or "" if neither.

    It is `titled` if a title speaks of errors.
    """
    said = ({one.entry.facets.measure for _, one in numbers} | sheet.stated) & {"errors", "values"}
    if len(said) > 1:
        raise numbers[0][1].entry.unclear(
            f"the numbers of {label} are called both errors and values. Keep one."
        )
    if suite.collection:
        if said == {"errors"} or (titled and not said):
            reason = (
                f"it speaks of errors, but on {suite.name} only values can be compared. If the "
                "numbers are the problems' own values, say `values` in a first line or the heading."
            )
            raise sheet.placed(Unclear(reason))
        return "values"
    if said == {"values"} and not suite.biases:
        reason = (
            f"it speaks of values, but on {suite.name} only errors, f - f_opt, can be compared. "
            "If the numbers are errors, write `error` for `value`."
        )
        raise sheet.placed(Unclear(reason))
    return said.pop() if said else ""


def require_errors(every: Numbers, label: str, titled: bool, biases: Mapping[int, float]) -> None:
    """A value is never below its bias, so numbers that mostly are cannot be values."""
    telling = [(f, one) for f, one in every if biases[f] > 0]
    above = [(f, one) for f, one in telling if _reaches(one, biases[f])]
    negative = any(one.number.value < -1e-8 for _, one in every)
    mostly_below = len(above) < len(telling) / 2
    if negative or not (mostly_below or (titled and len(above) < max(len(telling), 1))):
        function, figure = (above or every)[0]
        entry = figure.entry
        raise entry.unclear(
            f"{entry.text!r} of {label} may include the bias of F{entry.function.written}, "
            f"{biases[function]:g}. {ANSWER}"
        )


def _reaches(figure: Figure, bias: float) -> bool:
    return figure.number.value + figure.number.rounding >= bias
