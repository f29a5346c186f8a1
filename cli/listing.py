"""`bbob-arena list`."""

from argparse import ArgumentParser, Namespace
from importlib.metadata import entry_points

from rich.padding import Padding
from rich.table import Table

from ..driver.loading.solvers import ENTRY_POINTS
from ..driver.selection import spans
from ..postprocess.render.terminal import console, grid
from ..solvers.common.registry import built_in, names
from ..suites.errors import InputError, unknown
from ..suites.registry import NAMES, STAND_INS, extra_of, suite_named


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", nargs="?", help="show this solver or suite only")


def execute(args: Namespace) -> int:
    plugins = {plugin.name: plugin.value for plugin in entry_points(group=ENTRY_POINTS)}
    wanted = every = [*names(), *plugins, *NAMES]
    if args.name is not None:
        wanted = [args.name if args.name in plugins else args.name.lower().replace("_", "-")]
        if wanted[0] not in every:
            raise unknown("solver or suite", args.name, every)
    for name in wanted:
        if name in names():
            _show_solver(name)
        elif name in plugins:
            console.print(name, style="bold", end="")
            console.print(f"  installed by another package: {plugins[name]}\n")
    if suites := [name for name in NAMES if name in wanted]:
        _show_suites(suites)
    return 0


def _show_suites(suites: list[str]) -> None:
    table = grid("suite", "functions", "dimensions", "default instances", numbers_from=4)
    for name in suites:
        try:
            info = suite_named(name).info
            table.add_row(
                name, spans(info.functions), spans(info.dimensions), spans(info.instances)
            )
        except InputError:
            table.add_row(name, f"needs the extra `{extra_of(name)}`")
    console.print(table)
    for name in suites:
        if name in STAND_INS:
            console.print(f"{name} is a stand-in for {STAND_INS[name]}.")


def _show_solver(name: str) -> None:
    fmin = built_in(name)
    console.print(name, style="bold", end="")
    console.print(f"  {(fmin.__doc__ or '').strip().splitlines()[0]}")
    console.print(Padding.indent(fmin.paper, 2), style="italic")
    options = Table.grid(padding=(0, 2))
    for p in fmin.parameters.values():
        default = f"{p.default:g}" if isinstance(p.default, float) else str(p.default).lower()
        options.add_row(f"{p.name}={default}", f"{p.option.meaning} ({p.valid})")
    if fmin.parameters:
        console.print(Padding.indent(options, 4))
    console.print()
