"""The options that `run` and `tune` share."""

from argparse import Namespace, _ArgumentGroup
from typing import Any

SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend"}  # so `2, 3` needs no quotes
LISTS = {"dimensions", "functions", "instances", "validation"}


def add_problem_options(group: _ArgumentGroup, instances_help: str) -> None:
    add = group.add_argument
    add("--suite", metavar="NAME", help="a name (default: bbob), or my_problems.py")
    add("--dimensions", metavar="LIST", help="2,5 or 2-40 (default: the suite's)", **SEVERAL)
    add("--functions", metavar="LIST", help="1-5,21 (default: all)", **SEVERAL)
    add("--instances", metavar="LIST", help=instances_help, **SEVERAL)
    add("--repetitions", metavar="N", help="trials on each instance (default: 1)")
    add("--budget", help="evaluations per trial: 1e4, 1000D, paper or protocol (default: 40000)")
    add("--restarts", action="store_true", help="relaunch a solver that returns early")


def add_running_options(group: _ArgumentGroup) -> None:
    add = group.add_argument
    add(
        "--engine",
        metavar="NAME",
        help="auto (default): fast where the suite has it; coco; or batches, release 0.3.0's fast",
    )
    add("--timeout", metavar="SECONDS", help="limit for each trial")
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")


def keywords(args: Namespace) -> dict[str, Any]:
    """The options that were given, with each list of ids as one text."""
    return {name: " ".join(v) if name in LISTS else v for name, v in vars(args).items()}
