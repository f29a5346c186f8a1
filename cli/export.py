"""`bbob-arena export`."""

import sys
from argparse import ArgumentParser, Namespace

from ..postprocess.export.cec import export_cec
from ..postprocess.export.coco import export
from ..suites.errors import InputError, unknown

FORMATS = ("coco", "cec")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("output", metavar="DIR", help="the output folder of a run")
    add("label", metavar="LABEL", help="the solver whose data to export")
    add("--to", metavar="PATH", required=True, help="FILE.tgz, or a folder for --format cec")
    add("--format", default="coco", help="coco (default): its archive; cec: a competition's files")
    add("--name", help="the solver's name in what is written (default: its label)")
    add("--comment", metavar="TEXT", default="", help="what the solver is, and whose (coco only)")
    add("--force", action="store_true", help="replace files that exist")


def execute(args: Namespace) -> int:
    if (chosen := args.format.strip().lower()) not in FORMATS:
        raise unknown("format", args.format, FORMATS)
    (_to_competition if chosen == "cec" else _to_archive)(args)
    return 0


def _to_archive(args: Namespace) -> None:
    done = export(
        args.output, args.label, args.to, name=args.name, comment=args.comment, force=args.force
    )
    _warn(done.warnings)
    print(f"{done.file} holds {done.trials:,} trial{'s' * (done.trials > 1)} of {done.name}.")
    if done.timing:
        print(done.timing)


def _to_competition(args: Namespace) -> None:
    if args.comment:
        raise InputError(
            "a competition's files hold numbers only, and have no place for --comment."
        )
    done = export_cec(args.output, args.label, args.to, name=args.name, force=args.force)
    _warn(done.warnings)
    files = f"{len(done.files)} file{'s' * (len(done.files) > 1)}"
    runs = f"{done.trials:,} run{'s' * (done.trials > 1)}"
    print(f"Wrote {files} to {done.folder}, with {runs} of {done.name}.")


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
