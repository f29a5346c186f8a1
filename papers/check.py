"""Rehearsing a paper's runs on copies of their stores, so that no fault waits for a trial."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .. import api
from ..driver.label import Label
from ..driver.run import rehearse
from ..driver.store.database import Row
from ..driver.store.experiment.entries import is_same_code
from ..driver.store.folder import copied, not_an_output
from ..driver.store.results import standing
from ..postprocess.read.renaming import Request, parse_request, rename_rivals
from ..postprocess.read.solver import SolverData
from ..suites.errors import InputError
from ..suites.suite import SuiteInfo
from .file import Paper, Settings, listed
from .plan import Output, within


class Forecast(NamedTuple):
    """What an output folder will hold."""

    suite: tuple[str, SuiteInfo]  # with its digest
    labels: list[Label]
    trials: int  # that its runs ask for
    stored: int  # of those


def forecast(paper: Paper, output: Output) -> Forecast:
    trials: set[Row] = set()
    stored: set[Row] = set()
    firsts: dict[str, Label] = {}
    with ExitStack() as stack:
        with within(paper, output.runs[0].number if output.runs else None, output.home):
            copy = stack.enter_context(copied(output.folder))
        for run in output.runs:
            with within(paper, run.number, run.home):
                planned, finished = rehearse(run.prepared.plan, copy, run.prepared.shard)
                for label in (label for label in copy.labels() if not label.baseline):
                    if label.name in run.prepared.plan.solvers:
                        _require_same(firsts.setdefault(label.name, label), label)
            trials, stored = trials | planned, stored | finished
        if not (suite := copy.suite()):
            raise not_an_output(output.folder)
        labels = [label for label in standing(copy) if label.suite == suite[0]]
    return Forecast(suite, labels, len(trials), len(stored))


def _require_same(first: Label, later: Label) -> None:
    if changes := first.differences(later):
        raise InputError(
            f"an earlier run has the label {later.name!r} in the same folder, with another "
            f"{' and '.join(changes)}. Give this run its own output, or the solver label=NAME."
        )


def checked_report(
    paper: Paper, output: Output, forecasts: dict[Path, Forecast], flags: Settings
) -> Output:
    """Open the data to compare with, and look for each label that the report names."""
    if output.report is None:
        return output
    own, report = forecasts[output.folder], dict(output.report)
    with within(paper, output.runs[-1].number if output.runs else None, output.home):
        planned: list[SolverData] = []
        others = []
        for request in map(parse_request, report["compare"]):
            path = Path(request.data).resolve()
            if folder := next((f for f in forecasts if path.is_relative_to(f)), None):
                planned += _rivals(request, path.relative_to(folder), forecasts[folder], own)
            else:
                others.append(str(request))
        with api.open_compared(others, own.suite, own.labels, lambda _: None) as found:
            rivals = [*planned, *found]
            if "solvers" in flags or paper.stored:  # the file's own solvers may be absent
                report = _without_absent(report, api.report_labels(own.labels, rivals), flags)
            options = api.report_options({**(api.report.__kwdefaults__ or {}), **report})
            api.check_labels(options, own.labels, rivals)
    return replace(output, report=report)


def _rivals(request: Request, part: Path, other: Forecast, own: Forecast) -> Sequence[SolverData]:
    """Stand-ins for the solvers of an output folder that is yet to be filled."""
    if other.suite[1].name != own.suite[1].name:
        raise InputError(
            f"cannot compare with {request.data}: its run is on {other.suite[1].name}, and this "
            f"one on {own.suite[1].name}."
        )
    chosen = [x for x in other.labels if part in (Path(), Path("data"), Path("data", x.name))]
    if not chosen:
        raise InputError(f"cannot compare with {request.data}: its run writes no such logs.")
    return rename_rivals([SolverData(x.name, baseline=x.baseline) for x in chosen], request)


def _without_absent(report: Settings, known: list[str], flags: Settings) -> Settings:
    kept = dict(report)
    if "against" not in flags and report.get("against") not in known:
        kept["against"] = None
    if "only" not in flags:
        kept["only"] = [name for name in listed(report.get("only", ())) if name in known] or None
    return kept


def on_changes(paper: Paper, outputs: list[Output]) -> list[str]:
    """What keeps an experiment.toml from giving the trials that it was written for."""
    notes = {name: entry.note for name, entry in paper.stored.items() if entry.omitted}
    labels = (x for output in outputs for run in output.runs for x in run.prepared.plan.labels)
    for label in labels:
        if (entry := paper.stored.get(label.name)) and not entry.omitted:
            codes = {"solver": (entry.source, label.source), "suite": (entry.suite, label.suite)}
            if changed := [part for part, digests in codes.items() if not is_same_code(*digests)]:
                notes[label.name] = (
                    f"The source of its {' and '.join(changed)} has changed since the stored "
                    "trials, so its results may differ."
                )
    return [f"{name}: {note}" for name, note in notes.items()]
