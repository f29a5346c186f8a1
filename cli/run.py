"""`bbob-arena run`."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from .. import api
from ..driver.files import path_of
from ..driver.progress import say
from ..driver.store.results import Results, TrialResult
from ..solvers.common.refusals import no_solver
from ..solvers.common.spec import joined, parse
from ..suites.errors import InputError
from .options import SEVERAL, add_problem_options, add_running_options, keywords
from .report import add_report_options, with_figures
from .terminal import show_shortfalls, show_summary


def configure(parser: ArgumentParser) -> None:
    parser.argument_default = SUPPRESS  # the defaults are those of `api.run`

    experiment = parser.add_argument_group("the experiment")
    add = experiment.add_argument
    add(
        "--solver",
        dest="solvers",
        metavar="SPEC",
        help="eamd, eamd,shrink=0.5,0.7, my/file.py, module:name or a program; repeatable",
        **SEVERAL,
    )
    add("--from", dest="file", metavar="FILE", help="the runs of a TOML file; flags override it")
    add_problem_options(experiment, "ids, as in 1-5,71 (default: the suite's)")
    add("--seed", metavar="N", help="(default: 1)")
    add("--no-baseline", action="store_true", help="leave out pure random search")

    running = parser.add_argument_group("running")
    add_running_options(running)
    add = running.add_argument
    add("--output", metavar="DIR", help="(default: results/SUITE)")
    add("--keep-archives", action="store_true", help="two objectives: log every point of a front")
    add("--shard", metavar="K/N", help="run one part of a job array")
    add("--dry-run", action="store_true", help="check it all, count the trials, and write nothing")
    add("--quiet", action="store_true", help="show no progress, hints or tracebacks")
    add_report_options(parser).add_argument(
        "--no-report", action="store_true", help="write trials.csv and data/ only"
    )


def execute(args: Namespace) -> int:
    settings = with_figures(keywords(args))
    if "file" not in settings and "solvers" not in settings:
        raise InputError(
            "the following arguments are required: --solver, or --from. See bbob-arena run --help."
        )
    if "file" in settings or "dry_run" in settings:
        return _from_file(settings)
    results = api.run(**settings)
    if "shard" in settings:
        failed = sum(trial.failed for trial in results.ran)
        print(f"Shard {args.shard} is in {results.output}, with {failed} failed trials.")
        print("Join the shards with: bbob-arena merge OUT DIR...")
    else:
        show_summary(results)
    specs = {joined(spec.target, spec.options) for text in args.solvers for spec in parse(text)}
    return _status(results, results.ran, specs)


def _from_file(flags: dict[str, Any]) -> int:
    """A command line without a file is as an empty file, with its flags."""
    from ..papers.file import Paper, read_paper  # other runs start sooner without these
    from ..papers.page import verdict_of
    from ..papers.plan import named_in
    from ..papers.run import carry_out, schedule

    file, dry = flags.pop("file", None), flags.pop("dry_run", False)
    paper = Paper(Path("-"), "", {}, [{}], {}) if file is None else read_paper(path_of(file))
    planned, here = schedule(paper, flags), Path.cwd()
    for note in planned.notes:
        say(note)
    if dry:
        counts = {
            named_in(here, folder): (x.trials, x.stored) for folder, x in planned.forecasts.items()
        }
        for name, count in counts.items():
            print(f"{name}: {_to_do(*count)}")
        if len(counts) > 1:
            print(f"In all: {_to_do(*map(sum, zip(*counts.values(), strict=True)))}")
        return 0
    status = 0
    for output, results, ran in carry_out(planned):
        if len(planned.outputs) == 1:
            show_summary(results)
        else:
            verdict = verdict_of(results)
            print(
                f"{named_in(here, output.folder)}: {verdict.headline if verdict else 'no report'}."
            )
            show_shortfalls(results)
        specs = {label.spec for run in output.runs for label in run.prepared.plan.labels}
        status |= _status(results, ran, specs)
    if planned.page:
        print(f"Reports: {named_in(here, planned.page)}")
    return status


def _to_do(trials: int, stored: int) -> str:
    return f"{stored:,} of {trials:,} trials are stored already; {trials - stored:,} would run."


def _status(results: Results, ran: list[TrialResult], specs: set[str]) -> int:
    if idle := _idle(results, specs):
        say(str(no_solver(f"{' and '.join(idle)} never evaluated anything")))
    return int(bool(idle) or any(trial.failed for trial in ran))


def _idle(results: Results, specs: set[str]) -> list[str]:
    """The labels of this command that have only empty trials, be those new or stored."""
    busy = {t.solver for t in results.trials if not t.empty or t.constraint_evaluations}
    idle = {trial.solver for trial in results.trials} - busy
    return [label.name for label in results.solvers if label.name in idle and label.spec in specs]
