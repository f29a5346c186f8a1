"""`bbob-arena bundle`."""

from argparse import ArgumentParser, Namespace

from ..driver.files import path_of
from ..driver.progress import say
from ..papers.bundle.pack import pack


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folders", metavar="DIR", nargs="+", help="an output folder, or a whole paper's folder")
    add("--to", metavar="FILE.zip", required=True, help="the file to write")
    add(
        "--include",
        metavar="PATH",
        action="append",
        default=[],
        help="a file or a folder that no import leads to, such as your code's data; repeatable",
    )
    add("--with-compared", action="store_true", help="pack the data of --compare too")
    add(
        "--stored-only",
        metavar="LABEL",
        action="append",
        default=[],
        help="pack this solver's trials without its code; repeatable",
    )


def execute(args: Namespace) -> int:
    folders, include = (list(map(path_of, names)) for names in (args.folders, args.include))
    bundle = pack(folders, path_of(args.to), include, args.with_compared, args.stored_only)
    print(f"{args.to} holds, with their sizes in bytes:")
    for name, size in bundle.sizes.items():
        print(f"{size:>13,}  {name}")
    for note in bundle.notes:
        print(note)
    for warning in bundle.warnings:
        say(f"warning: {warning}")
    return 0
