"""The paths within solvers' specs, suites and compared data, as another folder would name them."""

import os
import re
from pathlib import Path

from ....solvers.common import registry
from ....solvers.common.spec import parse
from ....suites.registry import plain_name


def relative(path: Path, folder: Path) -> str:
    """With forward slashes on every system. A path on another drive stays whole."""
    place = os.path.join(os.path.realpath(path.parent), path.name)  # noqa: PTH118
    try:
        return Path(os.path.relpath(place, os.path.realpath(folder))).as_posix()
    except ValueError:
        return Path(place).as_posix()


def located(name: str, folder: Path) -> Path:
    """What a path means to someone in `folder`."""
    return folder / os.path.expanduser(name)  # noqa: PTH111 (never raises)


def solver_file(spec: str, folder: Path) -> str | None:
    """The path, as typed in `folder`, with which a spec starts. A name or a module has none."""
    target = parse(spec)[0].target
    if script := re.fullmatch(r"(.*\.py)(:[\w.]+)?", target):
        return script[1]
    if plain_name(target) in registry.names():
        return None
    is_program = re.search(r"[/\\]", target) or os.path.isfile(folder / target)  # noqa: PTH113
    return target if is_program else None


def suite_file(suite: str) -> str | None:
    return suite.strip() if suite.strip().endswith(".py") else None


def move_solver(spec: str, old: Path, new: Path) -> str:
    if not (file := solver_file(spec, old)):
        return spec
    return as_target(relative(located(file, old), new)) + spec.strip().removeprefix(file)


def as_target(path: str) -> str:
    """A relative path, spelt so that it cannot pass for the name of a solver."""
    return path if "/" in path or path.endswith(".py") else f"./{path}"


def move_suite(suite: str, old: Path, new: Path) -> str:
    return relative(located(file, old), new) if (file := suite_file(suite)) else suite


def move_data(data: str, old: Path, new: Path) -> str:
    """An argument of --compare. A path starts with a dot then, unlike a name in COCO's archive.

    Labels hold no slash, so those that follow a path move as a part of its last name.
    """
    if not is_local(data, old):
        return data
    path = relative(located(data, old), new)
    return path if path.startswith("../") or Path(path).is_absolute() else f"./{path}"


def is_local(data: str, folder: Path) -> bool:
    if data.startswith((".", "~")) or Path(data).is_absolute():
        return True
    first = re.split(r"[/\\]|, *label *=", data)[0]
    return bool(first) and any(os.path.exists(folder / name) for name in (first, data))  # noqa: PTH110
