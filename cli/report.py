"""`bbob-arena report`."""

from argparse import SUPPRESS, ArgumentParser, Namespace, _ArgumentGroup
from typing import Any

from .. import api
from ..postprocess.options import choose_figures
from ..suites.errors import InputError
from .terminal import show_summary


def configure(parser: ArgumentParser) -> None:
    parser.argument_default = SUPPRESS
    output = parser.add_argument("output", metavar="DIR", help="the output folder of a run")
    output.required = False  # --figures may have taken it for a kind
    add_report_options(parser)
    parser.add_argument("--quiet", action="store_true", help="show no progress or notes")


def add_report_options(parser: ArgumentParser) -> _ArgumentGroup:
    parser.add_argument("--jobs", metavar="N", help="processes (default: all usable cores)")
    group = parser.add_argument_group("the report")
    group.add_argument(
        "--compare",
        metavar="DATA",
        action="append",
        help="a table; a folder, .tgz or .zip of logs or of a competition's files; or a name in "
        "COCO's archive; repeatable. DATA,label=NAME renames its rival, and DATA,label=OLD:NEW "
        "one of several",
    )
    group.add_argument(
        "--rank-budget",
        metavar="BUDGET",
        help="rank at 5000, 100D or protocol (default: the budget that most solvers have)",
    )
    group.add_argument(
        "--against",
        metavar="LABEL",
        help="the solver that the page is about, and that others are tested against "
        "(default: the first)",
    )
    group.add_argument(
        "--figures",
        metavar="KIND",
        nargs="*",
        action="extend",
        help="draw figures for a paper, as PDF and SVG: all, or some kinds, such as ecdf or box",
    )
    group.add_argument("--summary-only", action="store_true", help="skip cocopp's pages")
    group.add_argument("--pdf", action="store_true", help="draw cocopp's figures as PDF too")
    group.add_argument(
        "--only",
        metavar="LABEL",
        nargs="+",
        action="extend",
        help="report on these solvers, or compared rivals, alone",
    )
    return group


def with_figures(settings: dict[str, Any]) -> dict[str, Any]:
    """The bare flag stands for all kinds."""
    if "figures" in settings:
        return settings | {"figures": " ".join(settings["figures"]) or True}
    return settings


def execute(args: Namespace) -> int:
    if "output" not in args:  # as in `report --figures DIR`
        if not (words := getattr(args, "figures", [])):
            raise InputError("report needs DIR, the output folder of a run.")
        kinds = choose_figures(True)
        args.output = next((word for word in reversed(words) if word not in kinds), words[-1])
        words.remove(args.output)
    show_summary(api.report(**with_figures(vars(args))))
    return 0
