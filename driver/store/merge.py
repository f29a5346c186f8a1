"""Joining the output folders of shards, or of any runs whose settings agree."""

from dataclasses import replace
from pathlib import Path

from ...suites.errors import InputError
from ..label import Label
from ..loading.naming import require_distinct
from .experiment.entries import merged
from .export import export
from .folder import claimed, not_an_output, opened
from .format import FILE
from .inheritance import completed, distinct_suites, inherit
from .results import Results, standing


def merge(output: Path, parts: list[Path]) -> Results:
    """Add the parts' trials to `output`. Nothing is written unless all of them agree."""
    existing = [output] if (output / FILE).is_file() else []
    labels = _agreeing([*existing, *parts])
    with claimed(output, create=True) as store:
        for part in (part for part in parts if part.resolve() != output.resolve()):
            with opened(part) as source, source.transaction(), store.transaction():
                if not (suite := source.suite()):
                    continue
                store.set_suite(*suite)
                for label in source.labels():
                    store.enter(replace(label, remark=_remarks(label.name, labels)))
                for label in source.labels(shown=False):
                    store.enter(label, shown=False)
                store.add_trials_of(source, suite[1])
                inherit(store, labels)
        return export(store, merged(output, parts))


def _agreeing(folders: list[Path]) -> list[Label]:
    """The labels of all the folders, if each name stands for the same settings throughout."""
    labels: list[Label] = []
    suites = {}
    for folder in folders:
        with opened(folder, thorough=True) as store:
            labels += standing(store)
            if suite := store.suite():
                suites[suite[0]] = f"{suite[1].name} in {folder}"
    if not suites:
        raise not_an_output(folders[0])
    if len(different := [suites[digest] for digest in distinct_suites(suites)]) > 1:
        raise InputError(f"cannot merge different suites: {' and '.join(different)}.")
    firsts: dict[str, tuple[Label, Path]] = {}
    for folder in folders:
        with opened(folder, check=False) as store:
            own = [completed(label, labels, store) for label in standing(store)]
        for label in own:
            first, origin = firsts.setdefault(label.name, (label, folder))
            if changes := first.differences(label):
                raise InputError(
                    f"cannot merge {origin} and {folder}: they conflict in the "
                    f"{' and '.join(changes)} of {label.name!r}{first.upgrades(label)}."
                )
    require_distinct(firsts)
    return labels


def _remarks(name: str, labels: list[Label]) -> str:
    """Parts with different dimensions may have different remarks, and each of them holds."""
    remarks = sorted({label.remark for label in labels if label.name == name})
    return " ".join(r for r in remarks if sum(r in other for other in remarks) == 1)
