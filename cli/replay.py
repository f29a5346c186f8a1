"""`bbob-arena replay`."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from math import inf

from .. import api
from ..driver.loading.suites import chosen_suite


def configure(parser: ArgumentParser) -> None:
    parser.argument_default = SUPPRESS
    parser.epilog = "Under a debugger: python -m pdb -c continue -m bbob_arena replay ..."
    parser.add_argument("--solver", metavar="SPEC", required=True)
    for name in ("function", "dimension", "instance"):
        parser.add_argument(f"--{name}", metavar="N", required=True)
    parser.add_argument("--repetition", metavar="N", help="(default: 1)")
    for name in ("suite", "budget", "seed"):
        parser.add_argument(f"--{name}", help="as in the run")
    parser.add_argument("--engine", help="as in the run; batches for an earlier release's fast")
    parser.add_argument("--restarts", action="store_true", help="as in the run")
    parser.add_argument(
        "--plot", metavar="FILE", help="in 2-D, draw the path over the function: .pdf, .svg or .png"
    )


def execute(args: Namespace) -> int:
    problem = api.replay(**vars(args))
    sign = chosen_suite(args.suite)[0].sign(problem.id_function) if problem.own else 1
    best = f"best value {sign * problem.best_value!r}"
    spent = problem.evaluations + problem.evaluations_constraints
    if problem.number_of_objectives == 1 and problem.best_value < inf:
        print("best point", *problem.best_observed_solution.tolist())
    print(f"{problem.id}: {spent:,} evaluations, {best}")
    return 0
