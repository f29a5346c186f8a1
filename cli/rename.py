"""`bbob-arena rename`."""

from argparse import ArgumentParser, Namespace

from ..driver.files import pasteable, path_of
from ..driver.store.tidy import rename


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("output", metavar="DIR", help="the output folder of a run")
    parser.add_argument("old", metavar="OLD", help="a label, as `status` shows it")
    parser.add_argument("new", metavar="NEW")


def execute(args: Namespace) -> int:
    rename(path_of(args.output), args.old, args.new)
    print(
        f"Renamed {args.old!r} to {args.new!r}. To extend it, add label=NAME to the solver's spec."
    )
    print(f"To update the report: bbob-arena report {pasteable(args.output)}")
    return 0
