"""From the typed words to a command, and from its errors to one message and an exit status."""

import argparse
import io
import os
import sqlite3
import sys
import warnings
from importlib import import_module
from importlib.metadata import version
from typing import NoReturn, TextIO

from .signals import Signals

MODULES = {"list": "listing"}  # a submodule `list` would hide the builtin in this module
BAD_INPUT = 2


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"error: {message}. See {self.prog} --help.\n")


def dispatch(arguments: list[str], commands: dict[str, str], signals: Signals) -> int:
    """`commands` has the line of help for each."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a label need not fit the locale
    # joblib says so on a full disk, of a pool of its own that we do not use.
    warnings.filterwarnings("ignore", ".*joblib will operate in serial mode")
    with signals.deferred():
        from ..driver.errors import Halted, lack_of_space
        from ..suites.errors import InputError

    try:
        status = _execute(arguments, commands, signals)
        print(end="", flush=True)
        return status
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        _drop(sys.stdout)
        return 1
    except (InputError, Halted) as error:
        message, status = str(error), BAD_INPUT if isinstance(error, InputError) else 1
    except (OSError, sqlite3.OperationalError) as error:
        if not (halted := lack_of_space(error)):
            raise
        message, status = str(halted), 1
    for stream, text in (sys.stdout, ""), (sys.stderr, f"error: {message}\n"):
        try:
            print(text, end="", file=stream, flush=True)
        except OSError:  # it may go to a file on the full disk
            _drop(stream)
    return status


def _drop(stream: TextIO) -> None:
    """Or Python would try to write the rest of it again, as it ends."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _execute(arguments: list[str], commands: dict[str, str], signals: Signals) -> int:
    from ..suites.errors import unknown

    parser = Parser(prog="bbob-arena", description="From an optimiser to a COCO/BBOB report.")
    parser.add_argument("--version", action="version", version=version("bbob-arena"))
    choices = parser.add_subparsers(title="commands", metavar="COMMAND")
    parsers = {
        name: choices.add_parser(name, help=text, description=text, allow_abbrev=False)
        for name, text in commands.items()
    }
    if not arguments or arguments[0].startswith("-"):
        parser.parse_args(arguments or ["--help"])
    name = arguments[0]
    if name not in commands:
        raise unknown("command", name, commands)
    with signals.deferred():
        command = import_module(f".{MODULES.get(name, name)}", __package__)
    command.configure(parsers[name])
    args, extra = parsers[name].parse_known_args(arguments[1:])
    if extra:
        flags = [word for word in parsers[name].format_usage().split() if "--" in word]
        raise unknown("option", extra[0], (flag.strip("[]") for flag in flags))
    return command.execute(args)
