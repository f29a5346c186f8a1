"""From a folder's labels back to the keywords of runs that give them, in their order."""

from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from ....solvers.common.spec import joined, parse
from ....suites.suite import ARCHIVING
from ...label import Label, Selection
from ...selection import spans
from .file import Entry
from .paths import move_solver, move_suite

LARGEST_INTEGER = 2**63 - 1  # of TOML


class Setup(NamedTuple):
    """What the labels of one run have in common."""

    selection: Selection
    budget: str
    seed: int
    engine: str
    shard: str
    restarts: bool
    timeout: float | None
    folder: str


@dataclass
class Run:
    setup: Setup
    labels: list[Label] = field(default_factory=list)

    def takes(self, label: Label, setup: Setup) -> bool:
        """The baseline never restarts. Under the papers' budgets, it gets the others' largest."""
        if setup.budget == "paper" and any(other.baseline for other in self.labels):
            return False
        if not label.baseline:
            return setup == self.setup
        largest = {d: max(other.budgets[d] for other in self.labels) for d in label.budgets}
        alike = setup._replace(restarts=self.setup.restarts, folder=self.setup.folder)
        return alike == self.setup and largest == label.budgets


def runs_of(
    labels: list[Label], entries: dict[str, Entry], output: Path
) -> tuple[list[dict[str, Any]], dict[str, Entry]]:
    """The runs, and the entries with a note on any further label that they cannot give."""
    wanted = [_setups(x, entries[x.name]) for x in labels if not entries[x.name].omitted]
    runs: list[Run] = []
    waiting = []
    for label, setup in (pair for turn in zip_longest(*wanted) for pair in turn if pair):
        if runs and runs[-1].takes(label, setup):
            runs[-1].labels.append(label)
        elif label.baseline and label.budget == "paper":  # it has no paper of its own
            waiting.append((label, setup))
        else:
            runs.append(Run(setup, [label]))
    for label, setup in waiting:
        if host := next((run for run in runs if run.takes(label, setup)), None):
            host.labels.append(label)
        else:
            note = "Some of it is left out, since its budget is that of a solver which is not here."
            entries = entries | {label.name: replace(entries[label.name], note=note)}
    return [_keywords(run, output) for run in runs], entries


def _setups(label: Label, entry: Entry) -> list[tuple[Label, Setup]]:
    """One for each selection that no other contains, and for each shard."""
    every = label.selections
    needed = [one for one in every if not any(one != x and _contains(x, one) for x in every)]
    settings = label.budget, label.seed, label.engine
    return [
        (label, Setup(one, *settings, shard, label.restarts, entry.timeout, entry.folder))
        for one in needed
        for shard in entry.shards or [""]
    ]


def _contains(outer: Selection, inner: Selection) -> bool:
    lists = zip(outer[:3], inner[:3], strict=True)
    return outer.repetitions >= inner.repetitions and all(set(a) >= set(b) for a, b in lists)


def _keywords(run: Run, output: Path) -> dict[str, Any]:
    setup, labels = run.setup, run.labels
    typed_in = output / setup.folder
    brought = len(labels) > 1 and labels[-1].baseline
    named = labels[:-1] if brought else labels
    specs = {label.name: move_solver(label.spec, typed_in, output) for label in named}
    listed = [_labelled(spec, name) for name, spec in specs.items()]
    keywords = {
        "solvers": listed if all(listed) else specs,
        "suite": move_suite(labels[0].suite_spec, typed_in, output),
        "functions": spans(setup.selection.functions),
        "dimensions": spans(setup.selection.dimensions),
        "instances": spans(setup.selection.instances),
        "repetitions": setup.selection.repetitions,
        "budget": int(setup.budget) if setup.budget.isdigit() else setup.budget,
        "seed": setup.seed if setup.seed <= LARGEST_INTEGER else str(setup.seed),
    }
    optional = {
        "engine": setup.engine != ARCHIVING and setup.engine,
        "keep_archives": setup.engine == ARCHIVING,
        "no_baseline": not any(label.baseline for label in labels),
        "restarts": setup.restarts,
        "timeout": setup.timeout,
        "shard": setup.shard,
    }
    return keywords | {key: value for key, value in optional.items() if value}


def _labelled(spec: str, name: str) -> str | None:
    """The spec that gives this label. One with a comma cannot be set in a spec."""
    if label_of(spec) == name:
        return spec
    return None if "," in name else f"{spec},label={name}"


def label_of(text: str) -> str | None:
    """A spec's label, if that can be told without loading it."""
    spec = parse(text)[0]
    stem = Path(spec.target).name.removesuffix(".py")
    return spec.label or (None if "." in stem or ":" in stem else joined(stem, spec.options))
