"""Solvers and suites that installed packages offer through entry points.

Nothing of a plugin is imported until it is named, so a broken one harms no other command.
"""

import os
import re
import sys
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cache
from importlib import metadata
from typing import Any, Literal

from ...suites.coco.single import SCRATCH
from ...suites.errors import InputError
from ...suites.registry import plain_name
from . import naming
from .code import Code, Installed, from_module
from .state.places import adopt

Group = Literal["solver", "suite"]


@dataclass(frozen=True)
class Plugin:
    group: Group
    name: str
    target: str  # `module` or `module:attribute`, if it is well formed
    package: str
    version: str

    def __str__(self) -> str:
        return f"the {self.group} {self.name!r} of the package {self.package}"

    @property
    def plain_name(self) -> str:
        return plain_name(self.name)

    @property
    def hiding(self) -> str:
        """What to say if a built-in has its name."""
        way = f"Give it as {self.target}." if self.group == "solver" else "It needs another name."
        return f"warning: {self} is hidden by the built-in {self.plain_name}. {way}"

    def code(self, attribute: str = "") -> Code:
        """`attribute` is for a target that names none."""
        if not (match := re.fullmatch(r"(\w[\w.]*)\s*(?::\s*([\w.]+))?\s*(\[.*\])?", self.target)):
            raise InputError(f"{self} points to {self.target!r}, which is not module:name.")
        try:
            return from_module(match[1], match[2] or attribute)
        except InputError as error:
            raise InputError(f"{self}: {error}") from None


class InstalledSuite(Installed):
    """A worker treats its package as a user's files: its chance is fixed, and no state stays."""

    def load(self) -> Any:
        if SCRATCH in os.environ:
            adopt(self.module.partition(".")[0])
        return super().load()


def plugins(group: Group) -> list[Plugin]:
    found: dict[tuple[str, str], Plugin] = {}
    for package in metadata.distributions():
        with suppress(Exception):  # one damaged file would make `metadata.entry_points` fail
            for entry in package.entry_points.select(group=f"bbob_arena.{group}s"):
                plugin = Plugin(group, entry.name, entry.value, package.name, package.version)
                found.setdefault((plugin.name, plugin.package), plugin)  # the first on the path
    return [found[key] for key in sorted(found)]


def plugin_named(group: Group, name: str) -> Plugin | None:
    namesakes = [plugin for plugin in plugins(group) if plugin.name == name]
    if len({plugin.target for plugin in namesakes}) > 1:
        packages = " and ".join(plugin.package for plugin in namesakes)
        raise InputError(f"the packages {packages} each have a {group} {name!r}. Uninstall one.")
    return next(iter(namesakes), None)


@cache
def warn_of_hidden(group: Group, built_in: str) -> None:
    """Once in a process, since a loop may name one built-in thousands of times."""
    for plugin in plugins(group):
        if plugin.plain_name == built_in:
            print(plugin.hiding, file=sys.stderr)


def suite_code(plugin: Plugin) -> Code:
    """The package's version stands for its data files, which we do not read."""
    code = plugin.code()
    if isinstance(code, Installed):
        code = InstalledSuite(**{field.name: getattr(code, field.name) for field in fields(code)})
    digest = f"{plugin.name} {plugin.version} {code.attribute} {code.digest}"
    return replace(code, digest=digest, name=naming.derived(plugin.name))
