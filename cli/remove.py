"""`bbob-arena remove`."""

from argparse import ArgumentParser, Namespace

from ..driver.files import pasteable, path_of
from ..driver.store.tidy import remove


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("output", metavar="DIR", help="the output folder of a run")
    parser.add_argument("labels", metavar="LABEL", nargs="+", help="as `status` shows it")


def execute(args: Namespace) -> int:
    remove(path_of(args.output), args.labels)
    print(f"Removed: {'; '.join(args.labels)}.")
    print("The trials stay in the store, and return if you run the same settings again.")
    print(f"To update the report: bbob-arena report {pasteable(args.output)}")
    return 0
