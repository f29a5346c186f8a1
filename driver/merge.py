"""Joining the output folders of shards, or of any runs whose settings agree."""

from pathlib import Path

from ..suites.errors import InputError
from .entry import Entry
from .export import export
from .folder import claimed
from .results import Results
from .store import FILE, Store, not_an_output, opened
from .sweep import require_distinct_folders


def merge(output: Path, parts: list[Path]) -> Results:
    """Add the parts' trials to `output`. Nothing is written unless all of them agree."""
    existing = [output] if (output / FILE).is_file() else []
    _require_agreement([*existing, *parts])
    with claimed(output, create=True) as store:
        for part in (part for part in parts if part.resolve() != output.resolve()):
            with opened(part) as source, source.transaction(), store.transaction():
                _copy(source, store)
        return export(store, output)


def _require_agreement(folders: list[Path]) -> None:
    suites: dict[str, str] = {}
    seen: dict[str, tuple[Entry, Path]] = {}
    for folder in folders:
        with opened(folder, thorough=True) as store:
            suite, entries = store.suite(), store.entries()
        if not suite:
            continue
        suites.setdefault(suite[0], f"{suite[1].name} in {folder}")
        if len(suites) > 1:
            raise InputError(f"cannot merge different suites: {' and '.join(suites.values())}.")
        for entry in entries:
            first, origin = seen.setdefault(entry.label, (entry, folder))
            if changes := first.differences(entry):
                raise InputError(
                    f"cannot merge {origin} and {folder}: they conflict in the "
                    f"{' and '.join(changes)} of {entry.label!r}."
                )
    if not suites:
        raise not_an_output(folders[0])
    require_distinct_folders([entry for entry, _ in seen.values()])


def _copy(source: Store, store: Store) -> None:
    if suite := source.suite():
        store.set_suite(*suite)
    for shown in (True, False):
        for entry in source.entries(shown):
            store.enter(entry, shown)
    runs = {run: store.add_run(origin) for run, origin in source.runs().items()}
    finished = store.finished()
    store.add(
        trial._replace(run=runs[trial.run], record=trial.record._replace(log=source.log(trial.id)))
        for trial in source.trials()
        if (trial.setup, trial.budget, *trial.case) not in finished
    )
