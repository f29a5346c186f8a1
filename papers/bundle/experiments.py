"""The output folders that go into a bundle, each with the code that made its trials."""

import os
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ...driver.account.solvers import revision_of
from ...driver.files import pasteable
from ...driver.label import Label
from ...driver.loading.code import built_in_suite
from ...driver.store.experiment.entries import starts_of
from ...driver.store.experiment.file import Experiment, read_experiment
from ...driver.store.folder import TUNING, not_an_output, opened
from ...driver.store.format import FILE
from ...driver.store.results import Results
from ...solvers.common import registry
from ...suites.errors import InputError
from ...suites.registry import NAMES, plain_name
from .code import Found, find_solver, find_suite, target_of
from .privacy import Search


@dataclass
class Traced:
    """An experiment, with its code."""

    name: str
    folder: Path  # the original
    results: Results  # of its copy
    file: Experiment
    suite: Found | None = None  # unless it is built in
    solvers: dict[str, Found] = field(default_factory=dict)  # by label, likewise
    stored_only: dict[str, str] = field(default_factory=dict)

    @property
    def code(self) -> list[Found]:
        return [*self.solvers.values(), *filter(None, [self.suite])]

    @property
    def start(self) -> Path | None:
        """Where its runs were started, if any of its files lay within there."""
        within = (one for one in self.code if one.root and one.root.is_relative_to(one.start))
        return next((one.start for one in within), None)


def output_folders(given: list[Path], search: Search) -> dict[str, Path]:
    """By their names in the bundle, which differ also where case does not count."""
    found: dict[str, Path] = {}
    for top in given:
        if not (folders := list(_within(top.resolve()))):
            raise not_an_output(top)
        for folder in (folder for folder in folders if folder not in found.values()):
            stem = "-".join(folder.relative_to(top.resolve()).parts) or folder.name
            if search.finding(os.fsencode(stem)) or not stem.isprintable():
                stem = "experiment"
            taken = {name.casefold() for name in found}
            names = (f"{stem}-{n}" if n > 1 else stem for n in range(1, len(found) + 2))
            found[next(name for name in names if name.casefold() not in taken)] = folder
    return found


def _within(top: Path) -> Iterator[Path]:
    for folder, inner, files in os.walk(top):
        inner[:] = [] if FILE in files else sorted(n for n in inner if not n.startswith("."))
        if FILE in files and not _is_tuning(Path(folder)):
            yield Path(folder)


def _is_tuning(folder: Path) -> bool:
    """The store of `tune` has no labels. It is packed only with an experiment that holds it."""
    if folder.name != TUNING:
        return False
    with opened(folder, check=False) as store:
        return not store.labels()


def trace(name: str, folder: Path, results: Results, stored_only: Collection[str]) -> Traced:
    """Refuses code that is gone or has changed, unless its label is to be `stored_only`."""
    traced = Traced(name, folder, results, read_experiment(folder))
    faults = {}
    for label in results.solvers:
        if reason := _why_not(label, results, label.name in stored_only):
            traced.stored_only[label.name] = reason
            continue
        starts = starts_of(traced.file.entries.get(label.name), folder)
        try:
            if not traced.suite and not _is_built_in(label):
                traced.suite = find_suite(label, starts)
            if target_of(label.spec) not in registry.names():
                traced.solvers[label.name] = find_solver(label, starts)
        except InputError as error:
            faults[label.name] = str(error)
    if faults:
        flags = pasteable(*(f"--stored-only={label}" for label in faults))
        raise InputError(
            f"the code that made the trials in {folder} cannot be packed: "
            f"{'; '.join(dict.fromkeys(faults.values()))}. Restore it, start bundle where you "
            f"started the run, or run it again. To pack those trials without it, add {flags}"
        )
    return traced


def _is_built_in(label: Label) -> bool:
    return plain_name(label.suite_spec.strip()) in NAMES


def _why_not(label: Label, results: Results, withheld: bool) -> str:
    """Why a label cannot be run again, if it cannot."""
    if withheld:
        return "the authors packed its trials without its code"
    if not label.spec or not label.suite_spec:
        return f"its {'solver' if label.suite_spec else 'suite'} was a Python object, not a file"
    target = target_of(label.spec)
    if target in registry.names() and revision_of(label) != registry.built_in(target).revision:
        return f"it ran an earlier revision of {target}"
    with suppress(InputError):  # its extra is missing here
        if _is_built_in(label) and label.suite != built_in_suite(results.suite.name).digest:
            return f"it ran on an earlier revision of {results.suite.name}"
    return ""
