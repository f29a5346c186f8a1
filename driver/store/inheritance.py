"""Giving the trials of earlier releases the keys that the same code has today.

Those releases knew less of a user's code. No migration can supply the rest, since it takes the
code itself: a run, a score or a merge brings that along, in labels that are the *heirs*.
"""

import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PureWindowsPath

from ..label import Label
from ..loading.identity.released import earlier_digests, without_tries
from ..trial import FAULTS
from .database import Store
from .format import read_label, write_label
from .migrations import NO_SOURCE, SHARED, target_of


def inherit(store: Store, heirs: list[Label]) -> None:
    """Complete the store's labels, and move their trials to the new keys."""
    rows = store.execute("SELECT id, name, settings FROM labels").fetchall()
    labels = {row: read_label(name, text) for row, name, text in rows}
    # A tuning's trials have no label. All are looked at before any moves, as labels share keys.
    olds = [*labels.items(), *((None, _before_format_5(heir)) for heir in heirs)]
    pairs = [(row, old, completed(old, heirs, store)) for row, old in olds]
    for row, old, new in pairs:
        if new == old:
            continue
        store.execute("UPDATE OR IGNORE trials SET key = ? WHERE key = ?", (new.key, old.key))
        if row:
            store.execute("UPDATE labels SET settings = ? WHERE id = ?", (write_label(new), row))
            store.enter(new, shown=False)  # in a merge, it may have a like to join
        if new.suite != old.suite:
            digests = new.suite, old.suite
            store.execute("UPDATE suite SET key = ? WHERE key = ?", digests)
            store.execute("UPDATE OR IGNORE samples SET suite = ? WHERE suite = ?", digests)


def completed(old: Label, heirs: list[Label], store: Store) -> Label:
    """A label of this store, with what its heirs know of the same code."""
    suite = next((x.suite for x in heirs if old.suite in earlier_digests(x.suite)), old.suite)
    source = next((x.source for x in heirs if _had_source(x, old)), old.source)
    libraries = old.libraries
    if not libraries:
        known = (x.libraries for x in heirs if x.source == source and x.libraries)
        libraries = next((own for own in known if _ran_with(own, old, store)), {})
    return replace(old, source=source, suite=suite, libraries=libraries)


def has_trials(store: Store, label: Label) -> bool:
    """Whether any trial has the label's key, which is all that a tuning leaves of its labels."""
    return bool(store.execute("SELECT 1 FROM trials WHERE key = ?", (label.key,)).fetchone())


def distinct_suites(digests: Iterable[str]) -> list[str]:
    """Without the digests of earlier releases that another of them completes."""
    listed = list(dict.fromkeys(digests))
    earlier = {old for digest in listed for old in earlier_digests(digest)}
    return [digest for digest in listed if digest not in earlier]


def _had_source(heir: Label, old: Label) -> bool:
    """In format 1, only the file's name tells some solvers apart."""
    if heir.remark == SHARED or _file(heir) != _file(old):
        return False
    compiled = old.source == NO_SOURCE and "." in heir.source
    return compiled or old.source in earlier_digests(heir.source)


def _file(label: Label) -> str:
    return PureWindowsPath(target_of(label.spec)).name  # it splits at either slash


def _ran_with(libraries: dict[str, str], label: Label, store: Store) -> bool:
    """Whether each of its trials recorded the versions that it had, and no others than these."""
    query = "SELECT DISTINCT libraries FROM trials WHERE key = ? AND status NOT IN (?, ?)"
    recorded = [text for (text,) in store.execute(query, (label.key, *FAULTS))]
    return all(recorded) and all(
        libraries.get(name, version) == version
        for text in recorded
        for name, version in json.loads(text).items()
    )


def _before_format_5(heir: Label) -> Label:
    source, suite = without_tries(heir.source), without_tries(heir.suite)
    return replace(heir, source=source, suite=suite, libraries={})
