"""Removing and renaming labels. Trials are filed under keys, not names, so none is touched."""

import unicodedata
from dataclasses import replace
from pathlib import Path

from ...suites.errors import InputError, unknown
from ..files import pasteable
from ..label import Label
from ..loading import naming
from ..plan import BASELINE
from .database import Store
from .experiment.entries import renamed
from .experiment.file import Experiment
from .export import export
from .folder import cannot_write, claimed
from .results import Results, standing


def remove(folder: Path, names: list[str]) -> Results:
    with claimed(folder, writing=True) as store:
        with store.transaction():
            for label in [_shown(store, name) for name in names]:
                store.hide(label.name)
                _retire(store, label.name)
        return _exported(store)


def rename(folder: Path, old: str, new: str) -> Results:
    new = naming.checked(new, remedy="Choose another.")
    with claimed(folder, writing=True) as store:
        label = _shown(store, old)
        for other in store.labels():
            if other.name != label.name and other.name.casefold() == new.casefold():
                raise InputError(
                    f"the label {other.name!r} is taken. Choose another, or remove it."
                )
        if new.casefold() == BASELINE != label.spec:
            raise InputError(f"the label {BASELINE!r} is the baseline's. Choose another.")
        with store.transaction():
            store.rename(label.name, new)
            heir = replace(label, name=new, baseline=new == BASELINE)
            store.enter(heir)
            store.amend(heir)  # a baseline has more in the store than it shows
            store.enter(label, shown=False)  # as if removed, so that its exports go
            _retire(store, label.name)
        return _exported(store, renamed(folder, label.name, new))


def _exported(store: Store, experiment: Experiment | None = None) -> Results:
    """The change is committed by now, so the same command would not find its label again."""
    try:
        return export(store, experiment)
    except OSError as error:
        halted = cannot_write(store.folder, error)
        command = pasteable("bbob-arena", "report", str(store.folder))
        halted.remedy = f"The change is stored. To bring the files up to date: {command}"
        raise halted from error


def _retire(store: Store, name: str) -> None:
    """A baseline that the user took out returns only with a run of its own settings."""
    for label in store.labels(shown=False):
        if label.name == name and label.baseline:
            store.amend(replace(label, baseline=False))


def _shown(store: Store, name: str) -> Label:
    labels = {label.name: label for label in [*store.labels(), *standing(store)]}
    if label := labels.get(unicodedata.normalize("NFC", name).strip()):
        return label
    raise unknown("label", name, labels)
