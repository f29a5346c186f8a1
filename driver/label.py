"""A label: the name of a solver with its settings, and the trials that are planned for it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from ..suites.suite import SuiteInfo
from .loading.adapting import Call
from .loading.identity.sources import short_hash
from .loading.origin import Origin
from .trial import TrialId


class Selection(NamedTuple):
    """The trials that one command selects."""

    functions: tuple[int, ...]
    dimensions: tuple[int, ...]
    instances: tuple[int, ...]
    repetitions: int

    def problems(self, suite: SuiteInfo) -> list[tuple[int, int]]:
        return [pair for pair in product(self.functions, self.dimensions) if suite.has(*pair)]

    def ids(self, suite: SuiteInfo) -> Iterator[TrialId]:
        runs = list(product(self.instances, range(1, self.repetitions + 1)))
        return (TrialId(*problem, *run) for problem in self.problems(suite) for run in runs)

    def cases(self, suite: SuiteInfo) -> Iterator[TrialId]:
        return self.ids(suite)  # under its released name


@dataclass(frozen=True)
class Label:
    name: str
    spec: str  # empty for a solver that was passed as a Python object
    source: str  # the digest of the solver's code
    attribute: str  # which function of that code
    options: dict[str, Any]
    seed: int
    engine: str
    restarts: bool
    suite: str  # the digest of the suite's code
    suite_spec: str  # what --suite was given; empty for Python objects
    budget: str  # as it would be typed: 40000, 1000D or paper
    budgets: dict[int, int]  # for each dimension of the suite
    selections: tuple[Selection, ...]
    baseline: bool = False
    remark: str = ""  # what a reader of its results should know
    call: Call = field(default_factory=Call)  # what a Python object came to; no part of the key
    libraries: dict[str, str] = field(default_factory=dict)  # that a user's solver imports
    origin: Origin = field(default_factory=Origin)  # no part of the key

    @property
    def settings(self) -> dict[str, Any]:
        """All that decides a trial's result, apart from its id and its budget."""
        names = "source", "attribute", "options", "seed", "engine", "restarts", "suite"
        settings = {name: getattr(self, name) for name in names}
        return settings | {"libraries": self.libraries} if self.libraries else settings

    @cached_property
    def key(self) -> str:
        """Labels with the same key share their trials."""
        return short_hash(json.dumps(self.settings, sort_keys=True))

    def ids(self, suite: SuiteInfo) -> set[TrialId]:
        return {trial for selection in self.selections for trial in selection.ids(suite)}

    def differences(self, other: "Label") -> list[str]:
        """The names of the settings that keep the two labels' trials apart."""
        mine, theirs = self._comparable, other._comparable
        return [name for name in mine if mine[name] != theirs[name]]

    def upgrades(self, later: "Label") -> str:
        """The libraries that have other versions there, in brackets after a space, if any do."""
        changed = [
            f"{name} from {version or 'none'} to {later.libraries[name] or 'none'}"
            for name, version in self.libraries.items()
            if later.libraries.get(name, version) != version
        ]
        return f" ({', '.join(changed)})" if changed else ""

    @cached_property
    def _comparable(self) -> dict[str, object]:
        settings = {**self.settings, "libraries": self.libraries, "budget": self.budgets}
        settings["source"] = self.source, settings.pop("attribute")
        return settings | {"options": json.dumps(self.options, sort_keys=True)}  # 1 is not 1.0

    # The released names, as in `results.solvers[0].setup.seed`.
    label = property(lambda self: self.name)
    setup = property(lambda self: self)
    blocks = property(lambda self: self.selections)
    cases = ids
