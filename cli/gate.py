"""`bbob-arena gate`."""

from argparse import SUPPRESS, ArgumentParser, Namespace

from ..gating.gate import gate
from ..gating.settings import BUDGET, DIMENSION, TRIALS
from .options import SEVERAL, keywords


def configure(parser: ArgumentParser) -> None:
    parser.argument_default = SUPPRESS  # the defaults are those of `gate`
    parser.epilog = (
        "The exit status is 1 if the solver is worse or a trial fails, and 2 on bad input."
    )

    add = parser.add_argument_group("the gate").add_argument
    add(
        "solver", metavar="SPEC", help="eamd, eamd,shrink=0.5, my/file.py, module:name or a program"
    )
    add("--save", metavar="FILE", help="write the settings and each trial's score")
    add("--against", metavar="FILE", help="repeat the file's trials, and compare")
    add("--markdown", metavar="FILE", help="append the outcome, as to $GITHUB_STEP_SUMMARY")

    add = parser.add_argument_group("the trials, which --against takes from the file").add_argument
    add("--suite", metavar="NAME", help="a name (default: bbob), or my_problems.py")
    add("--dimensions", metavar="LIST", help=f"(default: {DIMENSION}, or the least)", **SEVERAL)
    add("--functions", metavar="LIST", help="1-5,21 (default: all)", **SEVERAL)
    add("--instances", metavar="LIST", help=f"(default: {TRIALS} trials a problem)", **SEVERAL)
    add("--repetitions", metavar="N", help="trials on each instance")
    add("--budget", help=f"evaluations per trial: 1e4 or 1000D (default: {BUDGET})")
    add("--seed", metavar="N", help="(default: 1)")
    add("--restarts", action="store_true", help="relaunch a solver that returns early")

    add = parser.add_argument_group("running").add_argument
    add("--engine", metavar="NAME", help="auto (default): fast where the suite has it; or coco")
    add("--timeout", metavar="SECONDS", help="limit for each trial")
    add("--jobs", metavar="N", help="processes (default: all cores)")
    add("--quiet", action="store_true", help="print the outcome only")


def execute(args: Namespace) -> int:
    result = gate(**keywords(args))
    print(result)
    return int(not result.passed)
