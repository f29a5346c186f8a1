"""`bbob-arena merge`."""

from argparse import ArgumentParser, Namespace
from glob import escape, glob
from pathlib import Path

from ..driver.files import pasteable, path_of
from ..driver.notices import mixed_versions
from ..driver.store.merge import merge
from .terminal import show_summary


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("output", metavar="OUT", help="a new folder, or an output folder to add to")
    parser.add_argument("parts", metavar="DIR", nargs="+", help="the output folders to join")


def execute(args: Namespace) -> int:
    results = merge(
        path_of(args.output), [folder for part in args.parts for folder in _matches(part)]
    )
    show_summary(results)
    for line in mixed_versions(results):
        print(line)
    print(f"For the report: bbob-arena report {pasteable(str(results.output))}")
    return int(bool(results.failed))


def _matches(part: str) -> list[Path]:
    """The shells of Windows leave a `*` to the command."""
    folder = path_of(part)
    if "*" not in part or folder.exists():
        return [folder]
    pattern = "*".join(map(escape, str(folder).split("*")))
    return [Path(name) for name in sorted(glob(pattern))] or [folder]  # noqa: PTH207 (it may be absolute)
