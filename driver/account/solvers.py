"""What each label ran, and the results of some labels alone."""

from collections.abc import Container
from dataclasses import replace

from ...solvers.common import registry
from ...solvers.common.adapters import ADAPTERS
from ...solvers.libraries import Library, library_of
from ..label import Label
from ..loading.adapting import Call, adapted_digest
from ..loading.identity.sources import built_in_digest
from ..loading.programs.languages import KINDS
from ..store.results import Results

_RELAY = (
    "The solver relay was designed on bbob: its stages and constants were chosen on that suite's "
    "instances 1001 to 1030"
)
# How each revision of a built-in solver came about, where that bears on its results.
PROVENANCE = {
    ("relay", 1): f"{_RELAY}.",
    ("relay", 2): f"{_RELAY}, and on MA-BBOB, bbob-mixint, cec2017 and five problems of CEC 2011. "
    "Those for constraints were chosen on bbob-constrained's instances 1001 to 1003, and one rule "
    "was added after a run on the suite engineering.",
}


def call_of(label: Label) -> Call:
    """Its built-in method, options and adapter, whether a spec or a Python object gave them."""
    if not label.spec:
        return label.call
    target, *typed = label.spec.split(",")
    adapter = next((name for name in ADAPTERS if f"adapter={name}" in typed), "")
    return Call(target * (target in registry.names()), label.options, adapter)


def program_of(label: Label) -> str:
    """What kind of program it is, such as "an R script". Empty for a solver in Python."""
    return label.attribute if label.attribute in KINDS else ""


def optimiser_of(label: Label) -> tuple[Library, str] | None:
    """The library and the name of its optimiser, if it ran one by name."""
    library = library_of(label.attribute)
    return (library, label.attribute.partition(":")[2]) if library else None


def revision_of(label: Label) -> int:
    """That of its built-in method, or 0 if it has none. It is today's unless its source tells."""
    method, _, adapter = call_of(label)
    if method not in registry.names():
        return 0
    latest = registry.built_in(method).revision
    for revision in range(1, latest):
        digest = built_in_digest(method, revision)
        if label.source == (adapted_digest(digest, adapter) if adapter else digest):
            return revision
    return latest


def provenance(label: Label) -> str:
    return PROVENANCE.get((call_of(label).method, revision_of(label)), "")


def only(results: Results, names: Container[str]) -> Results:
    """The results of these labels, without the runs, machines and versions of the others."""
    runs_of = {name: runs for name, runs in results.runs_of.items() if name in names}
    return replace(
        results,
        solvers=[label for label in results.solvers if label.name in names],
        trials=[trial for trial in results.trials if trial.solver in names],
        missing=[(name, id) for name, id in results.missing if name in names],
        runs=[run for run in results.runs if any(run in own for own in runs_of.values())],
        runs_of=runs_of,
        libraries={name: used for name, used in results.libraries.items() if name in names},
        counts={key: counts for key, counts in results.counts.items() if key[0] in names},
    )
