"""The running bbob-arena as a wheel. No index has it, and pip keeps no copy of what it installs."""

import hashlib
import tomllib
from base64 import urlsafe_b64encode
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from ...driver.errors import DRIVER
from .archive import zipped

PACKAGE = DRIVER.parent
WHEEL = b"Wheel-Version: 1.0\nGenerator: bbob-arena\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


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
        "METADATA": installed.read_text("METADATA") or installed.read_text("PKG-INFO"),
        "entry_points.txt": installed.read_text("entry_points.txt"),
        "licenses/LICENSE": installed.read_text("licenses/LICENSE"),
    }
    info = f"{stem}.dist-info"
    files |= {f"{info}/{name}": text.encode() for name, text in described.items() if text}
    files[f"{info}/WHEEL"] = WHEEL
    record = [f"{name},sha256={_hash(data)},{len(data)}\n" for name, data in sorted(files.items())]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    return f"{stem}-py3-none-any.whl", zipped(files)


def _package_files() -> Iterator[Path]:
    """A checkout holds much else, so there they are those that a build would take."""
    if not (project := PACKAGE / "pyproject.toml").is_file():
        yield from PACKAGE.rglob("*")
        return
    build = tomllib.loads(project.read_text(encoding="utf-8"))["tool"]["setuptools"]
    for package in build["packages"]:
        for pattern in "*.py", *build["package-data"].get(package, ()):
            yield from PACKAGE.joinpath(*package.split(".")[1:]).glob(pattern)


def _hash(data: bytes) -> str:
    return urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
