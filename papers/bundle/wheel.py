"""The running bbob-arena as a wheel. No index has it, and pip keeps no copy of what it installs."""

import hashlib
import tomllib
from base64 import urlsafe_b64encode
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from ...driver.errors import DRIVER
from .archive import zipped

PACKAGE = DRIVER.parent
WHEEL = b"Wheel-Version: 1.0\nGenerator: bbob-arena\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def own_requirements() -> dict[str, list[str]]:
    """By extra, with those that are always needed under "".

    The metadata of an editable install are those of the day when it was made, so a checkout's own
    file decides.
    """
    if project := _project().get("project"):
        return {"": project["dependencies"], **project["optional-dependencies"]}
    installed = metadata.metadata("bbob-arena")
    lines = installed.get_all("Requires-Dist", [])  # their markers name their extras
    return dict.fromkeys(["", *installed.get_all("Provides-Extra", [])], lines)


def own_wheel() -> tuple[str, bytes]:
    """Its file's name and its content. Making it needs neither a build tool nor the network."""
    installed = metadata.distribution("bbob-arena")
    stem = f"bbob_arena-{installed.version}"
    files = {
        f"bbob_arena/{file.relative_to(PACKAGE).as_posix()}": file.read_bytes()
        for file in _package_files()
        if file.is_file() and "__pycache__" not in file.parts
    }
    described = {
        "METADATA": _description(installed),
        "entry_points.txt": installed.read_text("entry_points.txt"),
        "licenses/LICENSE": installed.read_text("licenses/LICENSE"),
    }
    info = f"{stem}.dist-info"
    files |= {f"{info}/{name}": text.encode() for name, text in described.items() if text}
    files[f"{info}/WHEEL"] = WHEEL
    record = [f"{name},sha256={_hash(data)},{len(data)}\n" for name, data in sorted(files.items())]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    return f"{stem}-py3-none-any.whl", zipped(files)


def _project() -> dict[str, Any]:
    """The content of pyproject.toml, which only a checkout has."""
    file = PACKAGE / "pyproject.toml"
    return tomllib.loads(file.read_text(encoding="utf-8")) if file.is_file() else {}


def _description(installed: metadata.Distribution) -> str | None:
    if not (project := _project().get("project")):
        return installed.read_text("METADATA")
    lines = ["Metadata-Version: 2.1", "Name: bbob-arena", f"Version: {installed.version}"]
    lines += [f"License: {project['license']}", f"Requires-Python: {project['requires-python']}"]
    for extra, listed in own_requirements().items():
        lines += [f"Provides-Extra: {extra}"] if extra else []
        for needed, _, marker in (line.partition(";") for line in listed):
            markers = [f"({marker})"] * bool(marker) + [f'extra == "{extra}"'] * bool(extra)
            lines.append(f"Requires-Dist: {needed}; {' and '.join(markers)}".rstrip("; "))
    return "\n".join([*lines, ""])


def _package_files() -> Iterator[Path]:
    """A checkout holds much else, so there they are those that a build would take."""
    if not (project := _project()):
        yield from PACKAGE.rglob("*")
        return
    build = project["tool"]["setuptools"]
    for package in build["packages"]:
        for pattern in "*.py", *build["package-data"].get(package, ()):
            yield from PACKAGE.joinpath(*package.split(".")[1:]).glob(pattern)


def _hash(data: bytes) -> str:
    return urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
