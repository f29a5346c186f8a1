"""Labels that ran one solver with different options, and short names that tell them apart."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ...driver.account.solvers import call_of, revision_of
from ...driver.label import Label
from ...solvers.common import registry
from ...solvers.common.spec import WORDS, joined, parse
from ...suites.errors import InputError
from ..comparison.lineup import Lineup
from ..comparison.memo import once
from ..render.latex.tabular import fits_a_row
from ..render.names import ShortNames
from ..words import paragraph, series

LONG = 20  # characters of a label, beyond which a table has no room for it
STEM = 3  # the fewest letters of an abbreviated switch
SIGNS = {True: "+", False: "−"}


class Variant(NamedTuple):
    """A label, as one setting of a solver's options."""

    label: str
    solver: str  # as a spec names it, or the name of a Python function
    code: tuple[str, str]  # which solver it is, whatever its version
    given: dict[str, str]  # the options that it sets, as they would be typed
    values: dict[str, Any]  # those, and the defaults that are known
    conditions: dict[str, object]  # all else that decides its results, by a plural noun


class Family(NamedTuple):
    """The variants of one solver, in the order of their labels."""

    variants: list[Variant]
    options: list[str]  # those in which they differ

    @property
    def shared(self) -> dict[str, str]:
        """The options that are set, and that all have alike."""
        given = (item for variant in self.variants for item in variant.given.items())
        return {option: text for option, text in given if option not in self.options}

    def is_switch(self, option: str) -> bool:
        return all(isinstance(v.values.get(option, True), bool) for v in self.variants)


def variants(labels: Iterable[Label]) -> Iterator[Variant]:
    """Those of the labels whose solver can be told. That of a lambda or a closure cannot."""
    for label in labels:
        method, options, adapter = call_of(label)
        solver = method or label.origin.name
        values = options | ({"adapter": adapter} if adapter else {})
        given = {option: typed(value) for option, value in values.items()}
        if label.spec:
            spec = parse(label.spec)[0]
            solver, given, values = spec.target, spec.options, spec.values
        if not solver or label.baseline:
            continue
        # An adapter is part of the source.
        version = revision_of(label) or label.origin.digest or (not adapter and label.source)
        yield Variant(
            label=label.name,
            solver=solver,
            code=(method, "") if method else (label.origin.name or solver, label.attribute),
            given=given,
            values={**label.origin.defaults, **values, **_settings(label)},
            conditions={
                "versions of the code": (version, *sorted(label.libraries.items())),
                "budgets": tuple(label.budgets.items()),
                "seeds": label.seed,
                "engines": label.engine,
                "settings of --restarts": label.restarts,
            },
        )


def _settings(label: Label) -> dict[str, Any]:
    """The options of today's revision of a built-in solver, but for those that it works out."""
    method, options, _ = call_of(label)
    with suppress(InputError):
        if method and (fmin := registry.built_in(method)).revision == revision_of(label):
            settings = fmin.settings(fmin.checked(options))
            return {option: value for option, value in settings.items() if value is not None}
    return {}


def typed(value: object) -> str:
    """An option's value, as a spec has it."""
    return next((word for word, meant in WORDS.items() if value is meant), str(value))


def title_of(group: Sequence[Variant]) -> str:
    """What all their labels start with, or else the solver."""
    heads = {variant.label.partition(",")[0] for variant in group}
    return heads.pop() if len(heads) == 1 else group[0].solver


@once
def families(lineup: Lineup) -> list[Family]:
    """That of the solver that the report is about comes first."""
    alike: dict[object, list[Variant]] = {}
    for variant in variants(lineup.results.solvers):
        if variant.label in lineup.by_label:
            alike.setdefault(variant.code, []).append(variant)
    found = []
    for group in alike.values():
        given = dict.fromkeys(option for variant in group for option in variant.given)
        if options := [option for option in given if _differ(group, option)]:
            found.append(Family(group, options))
    return sorted(found, key=lambda f: all(v.label != lineup.against for v in f.variants))


def _differ(group: list[Variant], option: str) -> bool:
    """A default that is not known may differ from any value."""
    return len({repr(variant.values.get(option, ...)) for variant in group}) > 1


@once
def short_names(lineup: Lineup) -> ShortNames:
    """Such as "wolfde −levy". A label keeps its name if the short one would be another's too."""
    names: dict[str, str] = {}
    keys: dict[str, str] = {}
    for family in families(lineup):
        spelt = [variant for variant in family.variants if _spelt_out(variant)]
        if any(len(v.label) > LONG or not fits_a_row(v.label) for v in spelt):
            own, key = _shortened(family, spelt)
            names |= own
            keys |= dict.fromkeys(own, key)
    uses = Counter([*lineup.labels, *names.values()])
    names = {label: name for label, name in names.items() if uses[name] == 1}
    return ShortNames(names, {label: keys[label] for label in names})


def called(lineup: Lineup, *labels: str) -> str:
    """One or more solvers in a sentence, by the names that the tables give them."""
    return series(map(short_names(lineup).of, labels))


def _spelt_out(variant: Variant) -> dict[str, str]:
    """The options that follow the first word of its label. A name of the user's own has none."""
    head = variant.label.partition(",")[0]
    listed = {
        o: text for o, text in variant.given.items() if f",{o}={text}," in f"{variant.label},"
    }
    return listed if variant.label == joined(head, listed) else {}


def _shortened(family: Family, spelt: list[Variant]) -> tuple[dict[str, str], str]:
    """The short names of these of a family's labels, and how to read them."""
    switches = [option for option in family.options if family.is_switch(option)]
    # A switch that labels set both ways is named where it is off, unless it is known to be off
    # in a label that leaves it out.
    implied = [
        option
        for option in switches
        if {v.values[option] for v in spelt if option in v.given} == {True, False}
        and all(v.values.get(option, True) for v in family.variants if option not in v.given)
    ]
    # A label that leaves a switch out must not look like one that has it on.
    implied = [
        option
        for option in implied
        if all(option in v.values for v in spelt if v.given.keys() & set(switches))
    ]

    def name(variant: Variant, stems: dict[str, str]) -> str:
        head, parts = variant.label.partition(",")[0], []
        for option, text in _spelt_out(variant).items():
            if option in switches:
                if not (option in implied and variant.values[option]):
                    parts.append(SIGNS[variant.values[option]] + stems[option])
            elif option in family.options:
                parts.append(f"{option}={text}")
        if not parts and (on := [option for option in implied if option in variant.given]):
            is_whole = on == switches and "false" not in map(str.lower, family.shared.values())
            parts = ["(all on)"] if is_whole else [SIGNS[True] + stems[option] for option in on]
        return " ".join([head, *parts])

    stems = {option: option for option in switches}
    if any(len(name(variant, stems)) > LONG + STEM for variant in spelt):
        stems = {option: _stem(option, switches) for option in switches}
    names = {variant.label: name(variant, stems) for variant in spelt}
    return names, _key(family, stems, implied)


def _stem(option: str, switches: list[str]) -> str:
    """Its shortest start that no other has, if that saves more than a letter."""
    starts = (option[:n] for n in range(STEM, len(option) - 1))
    return next((s for s in starts if sum(o.startswith(s) for o in switches) == 1), option)


def _key(family: Family, stems: dict[str, str], implied: list[str]) -> str:
    title = title_of(family.variants)
    cut = [f"{stem} is {option}" for option, stem in stems.items() if stem != option]
    shared = [f"{option}={text}" for option, text in family.shared.items()]
    return paragraph(
        f"After {title}, − marks a switch that is off, and + one that is on." if stems else "",
        f"In these names, {series(cut)}." if cut else "",
        f"Those with options have {series(implied)} on, unless marked." if implied else "",
        f"Each {title} has {series(shared)}." if shared else "",
    )
