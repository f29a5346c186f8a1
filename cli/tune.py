"""`bbob-arena tune`."""

from argparse import SUPPRESS, ArgumentParser, Namespace

from ..driver.files import pasteable
from ..tuning.tune import tune
from .options import SEVERAL, add_problem_options, add_running_options, keywords

AS_TUNED = ("suite", "dimensions", "functions", "budget")  # what the suggested run takes over


def configure(parser: ArgumentParser) -> None:
    parser.argument_default = SUPPRESS  # the defaults are those of `tune`

    add = parser.add_argument_group("the search").add_argument
    add(
        "solver", metavar="SPEC", help="eamd, eamd,pace=paper, my/file.py, module:name or a program"
    )
    add(
        "--param",
        dest="params",
        metavar="NAME=RANGE",
        action="append",
        required=True,
        help="0.3..0.9 (real), 2..20 (whole), 1e-3..1:log or a,b,c; repeatable",
    )
    add("--trials", metavar="N", help="settings to try, the defaults included (default: 40)")
    add("--measure", metavar="NAME", help="area, the report's score (default), or aocc")
    add("--seed", metavar="N", help="of the search and of its trials (default: 1)")

    problems = parser.add_argument_group("the problems")
    add_problem_options(problems, "to train on (default: 1001-1015)")
    add = problems.add_argument
    add("--validation", metavar="LIST", help="unseen instances (default: 2001-2015)", **SEVERAL)

    running = parser.add_argument_group("running")
    add_running_options(running)
    add = running.add_argument
    add("--output", metavar="DIR", help="trials go to DIR/tuning (default: results/SUITE)")
    add("--jobs", metavar="N", help="processes (default: all cores)")
    add("--quiet", action="store_true", help="show no progress")


def execute(args: Namespace) -> int:
    settings = keywords(args)
    tuning = tune(**settings)
    print(f"\n{tuning}\n\nEvery setting: {tuning.output / 'settings.csv'}")
    if tuning.better:
        words = ["bbob-arena", "run", "--solver", tuning.spec]
        for name in AS_TUNED:
            words += [f"--{name}", settings[name]] if name in settings else []
        words += ["--restarts"] if "restarts" in settings else []
        print(f"To run the winner on the default instances:\n  {pasteable(*words)}")
    return 0
