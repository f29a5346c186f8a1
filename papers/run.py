"""Running a paper: check all of it, run its trials, and then build its reports and their page."""

from collections.abc import Iterator
from contextlib import chdir
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from .. import api
from ..driver import progress
from ..driver.store.experiment.paths import relative
from ..driver.store.results import TrialResult
from ..postprocess.results import Results
from . import page
from .check import Forecast, checked_report, forecast, on_changes
from .file import Paper, Settings
from .plan import Output, named_in, plan_outputs


@dataclass(frozen=True)
class Schedule:
    """A paper in which no fault was found."""

    paper: Paper
    outputs: list[Output]
    forecasts: dict[Path, Forecast]  # by output folder
    notes: list[str]  # on what cannot be repeated
    page: Path | None  # a single report needs none


class Outcome(NamedTuple):
    output: Output
    results: Results
    ran: list[TrialResult]


def schedule(paper: Paper, flags: Settings) -> Schedule:
    """`flags` are keywords of `api.run`, which override the file's. Nothing is written."""
    outputs = plan_outputs(paper, flags)
    forecasts = {output.folder: forecast(paper, output) for output in outputs}
    outputs = [checked_report(paper, output, forecasts, flags) for output in outputs]
    index = page.place(outputs) if outputs[1:] and any(o.report for o in outputs) else None
    return Schedule(paper, outputs, forecasts, on_changes(paper, outputs), index)


def carry_out(planned: Schedule) -> list[Outcome]:
    """The reports come last, so that each may compare with any of the folders."""
    outcomes = [_reported(*done) for done in list(_filled(planned.outputs))]
    if planned.page:
        reports = [(one.output.folder, one.results) for one in outcomes]
        page.write(planned.page, planned.paper.file.name, reports)
    return outcomes


def _filled(outputs: list[Output]) -> Iterator[tuple[Output, Results | None, list[TrialResult]]]:
    total, count = sum(len(output.runs) for output in outputs), 0
    for output in outputs:
        results, ran = None, []
        for run in output.runs:
            count += 1
            prepared = run.prepared
            if total > 1 and not prepared.given.quiet:
                progress.say(f"Run {count} of {total}, in {relative(output.folder, Path.cwd())}:")
            if output.report:  # for experiment.toml, should the run be interrupted
                options = api.report_options(vars(prepared.given) | output.report)
                prepared = replace(prepared, options=options)
            with chdir(run.home):
                results = api.carry_out(prepared, report_later=True)
            ran += results.ran
        yield output, results, ran


def _reported(output: Output, results: Results | None, ran: list[TrialResult]) -> Outcome:
    if output.report:
        folder = named_in(output.home, output.folder)
        with chdir(output.home):
            results = api.report(folder, **output.report)
    assert results
    return Outcome(output, results, ran)
