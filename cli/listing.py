"""`bbob-arena list`."""

import sys
from argparse import ArgumentParser, Namespace

from rich.padding import Padding
from rich.table import Table

from ..driver.loading.plugins import Plugin, plugins
from ..driver.loading.suites import chosen_suite
from ..driver.selection import spans
from ..postprocess.render.terminal import console, grid
from ..solvers.common.registry import built_in, names
from ..solvers.libraries import LIBRARIES
from ..suites.errors import InputError, unknown
from ..suites.registry import NAMES, STAND_INS, extra_of, plain_name, suite_named


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "name", metavar="NAME", nargs="?", help="show this solver, library or suite only"
    )


def execute(args: Namespace) -> int:
    offered = [*plugins("solver"), *plugins("suite")]
    ours = [*names(), *LIBRARIES, *NAMES]
    wanted = every = list(dict.fromkeys([*ours, *(plugin.name for plugin in offered)]))
    if args.name is not None:
        wanted = [args.name, plain_name(args.name)]
        if set(wanted).isdisjoint(every):
            raise unknown("solver or suite", args.name, every)
    for name in names():
        if name in wanted:
            _show_solver(name)
    for name in LIBRARIES:
        if name in wanted:
            _show_library(name, loaded=args.name is not None)
    if suites := [name for name in NAMES if name in wanted]:
        _show_suites(suites)
    for plugin in offered:
        if plugin.name in wanted or plugin.plain_name in wanted:
            _show_plugin(plugin, loaded=args.name is not None)
    return 0


def _show_library(name: str, loaded: bool) -> None:
    library = LIBRARIES[name]
    if not library.installed:
        more = f"They need the extra `{name}`: pip install '.[{name}]', or pip install {name}."
    elif loaded:
        more = ", ".join(library.optimisers())
    else:
        more = f"`bbob-arena list {name}` names them all."
    console.print(name, style="bold", end="")
    console.print(f"  {library.title}'s optimisers, such as {library.example}")
    console.print(Padding.indent(more, 2))
    console.print()


def _show_plugin(plugin: Plugin, loaded: bool) -> None:
    if plugin.plain_name in (names() if plugin.group == "solver" else NAMES):
        print(plugin.hiding, file=sys.stderr)
        return
    console.print(f"\n{plugin.name}", style="bold", end="")
    console.print(f"  a {plugin.group} of the package {plugin.package}: {plugin.target}")
    if loaded and plugin.group == "suite":
        _show_suites([plugin.name])


def _show_suites(suites: list[str]) -> None:
    table = grid("suite", "functions", "dimensions", "default instances", numbers_from=4)
    for name in suites:
        try:
            info = suite_named(name).info if name in NAMES else chosen_suite(name)[0]
            table.add_row(
                name, spans(info.functions), spans(info.dimensions), spans(info.instances)
            )
        except InputError:
            if name not in NAMES:
                raise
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
