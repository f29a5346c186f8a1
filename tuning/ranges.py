"""The values to search for an option: `0.3..0.9`, `2..20`, `1e-3..1:log` or `a,b,c`."""

import inspect
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import log10, ulp
from numbers import Real
from typing import Any

from ..driver.loading.code import Code, loaded
from ..solvers.common.solver import Solver
from ..solvers.common.spec import Spec
from ..suites.errors import InputError, unknown

Params = Mapping[str, object] | Iterable[str] | str

FORMS = "Write 0.3..0.9 (real), 2..20 (whole), 1e-3..1:log (logarithmic) or a,b,c (listed)."
LARGEST = 1e15  # below which a float holds every whole number
NARROWEST = 1e-100  # of a span, since the sampler squares its width


@dataclass(frozen=True)
class Span:
    """The numbers from `low` to `high`, both included."""

    low: float
    high: float
    log: bool
    whole: bool
    default: float | None = None  # if it lies within

    def rounded(self, value: float) -> float:
        """To four digits, or more in a narrow span, so that a spec is short, and is what ran."""
        if self.whole:
            return int(value)
        digits = 4 + max(0, round(log10(abs(value or 1)) - log10(self.high - self.low)))
        return min(max(float(f"{value:.{digits}g}"), self.low), self.high)


@dataclass(frozen=True)
class Listed:
    """Numbers or words, as they stand in a spec."""

    values: tuple[str, ...]
    default: str | None = None  # if it is one of them


Range = Span | Listed


def as_typed(params: Params) -> dict[str, str]:
    """Each option's range as text, from `NAME=RANGE` strings or from a dict."""
    if isinstance(params, Mapping):
        items = [f"{name}={_text(name, values)}" for name, values in params.items()]
    else:
        is_one = isinstance(params, str) or not isinstance(params, Iterable)
        items = [str(params)] if is_one else [str(item) for item in params]
    typed: dict[str, str] = {}
    for item in items:
        name, equals, text = (part.strip() for part in item.partition("="))
        name = name.replace("-", "_")
        if not equals or not name.isidentifier():
            raise InputError(f"{item!r} is not of the form NAME=RANGE, such as shrink=0.3..0.9.")
        if name in typed:
            raise InputError(f"{name} is given two ranges.")
        typed[name] = text
    if not typed:
        raise InputError("there is no option to tune. Give a range, such as shrink=0.3..0.9.")
    return dict(sorted(typed.items()))  # so that their order does not change the search


def _text(name: str, values: object) -> str:
    """A tuple of two numbers is a span, and any other collection a list."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return str(values)
    if isinstance(values, tuple) and len(values) == 2 and all(map(_is_number, values)):
        return f"{values[0]}..{values[1]}"
    if isinstance(values, range) and values.step == 1:
        return f"{values.start}..{values.stop - 1}"
    listed = sorted(values, key=str) if isinstance(values, set | frozenset) else list(values)
    for value in listed:
        if not isinstance(value, str | Real | None) or "," in str(value):
            raise InputError(f"{name} can be tuned over numbers and words, not over {value!r:.60}.")
    return ",".join(map(str, listed))


def ranges_of(solver: Code, typed: dict[str, str], given: dict[str, Any]) -> dict[str, Range]:
    """The ranges, checked against the solver, whose spec sets the options `given`.

    This loads the solver, so for a user's it is called in a worker.
    """
    fmin = loaded(solver)
    defaults = _defaults(fmin, typed)
    ranges: dict[str, Range] = {}
    for name, text in typed.items():
        declared = fmin.parameters[name] if isinstance(fmin, Solver) else None
        default = _untuned(fmin, name, given) if declared else given.get(name, defaults[name])
        if ".." in text:
            kind = declared.kind if declared else type(defaults[name])
            found = _span(name, text, kind, bool(declared))
            extremes: list[object] = [found.low, found.high]
            if _is_number(default) and found.low <= default <= found.high:
                found = replace(found, default=None if found.whole and default % 1 else default)
            ranges[name] = found
        else:
            values = _listed(name, text)
            extremes = list(values.values())
            plain = isinstance(default, str | Real | None)
            start = next((word for word in values if plain and values[word] == default), None)
            ranges[name] = Listed(tuple(values), start)
        for value in extremes if declared else ():
            fmin.checked({name: value})
    return ranges


def _untuned(fmin: Solver[Any], name: str, given: dict[str, Any]) -> Any:
    """The option's value under `given`. It has none if merely to name it changes the solver."""
    settings = fmin.settings(given)
    same = fmin.settings(given | {name: settings[name]}) == settings
    return settings[name] if same else inspect.Parameter.empty


def _defaults(fmin: Any, names: Iterable[str]) -> dict[str, Any]:
    """The default of each of these options: `Parameter.empty` where the solver does not tell."""
    empty = inspect.Parameter.empty
    if isinstance(fmin, Solver):
        known, open_ended = {name: p.default for name, p in fmin.parameters.items()}, False
    else:
        try:
            arguments = list(inspect.signature(fmin).parameters.values())
        except ValueError:  # compiled code may not tell
            return dict.fromkeys(names, empty)
        by_name = (a for a in arguments[2:] if a.kind in (a.KEYWORD_ONLY, a.POSITIONAL_OR_KEYWORD))
        known = {argument.name: argument.default for argument in by_name}
        open_ended = any(argument.kind is argument.VAR_KEYWORD for argument in arguments)
    reserved = ("rng", "label")
    for name in names:
        if name in reserved or not (name in known or open_ended):
            raise unknown("option", name, (option for option in known if option not in reserved))
    return {name: known.get(name, empty) for name in names}


def _span(name: str, text: str, kind: object, declared: bool) -> Span:
    """`kind` is the type that the option is declared with, or else that of its default."""
    match = re.fullmatch(r"(.*[^.])\.\.([^.:][^:]*)(:\s*log)?", text, flags=re.IGNORECASE)
    ends: list[Any] = [_value(match[1]), _value(match[2])] if match else [None]
    if not match or not all(_is_number(end) and abs(end) <= LARGEST for end in ends):
        raise InputError(f"cannot read the range {name}={text}. {FORMS}")
    if declared and kind not in (int, float):
        raise InputError(f"{name} takes no numbers, so list its values, as in {name}=a,b.")
    if not ends[0] < ends[1]:
        raise InputError(f"in {name}={text}, the first number must be below the second.")
    if match[3] and ends[0] <= 0:
        raise InputError(f"{name}={text} is logarithmic, so it must start above 0.")
    if declared:
        whole = kind is int and not any(end % 1 for end in ends)
    else:
        whole = kind is not float and all(isinstance(end, int) for end in ends)
    low, high = map(int if whole else float, ends)
    if not whole and high - low < max(NARROWEST, 1000 * ulp(high)):
        raise InputError(f"{name}={text} is too narrow to search. Widen it, or list its values.")
    return Span(low, high, bool(match[3]), whole)


def _listed(name: str, text: str) -> dict[str, object]:
    """Each value, under its text."""
    words = [word.strip() for word in text.split(",")]
    if not all(words) or re.search(r"[][(){}=]", text):
        raise InputError(f"cannot read the range {name}={text}. {FORMS}")
    if len(set(words)) < 2:
        raise InputError(f"{name}={text} is one value, which leaves nothing to search. {FORMS}")
    return {word: _value(word) for word in words}


def _value(text: str) -> object:
    return Spec("", {"value": text.strip()}).values["value"]


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
