"""Paths as each system writes them, and writing a file so that it is never seen half written."""

import csv
import io
import re
import shlex
import shutil
import sys
import time
import tomllib
from collections.abc import Callable, Iterable
from contextlib import suppress
from os import PathLike, fspath
from pathlib import Path, PurePath
from typing import Any

from ..suites.errors import InputError

# Seconds to wait for a file that is in use. On Windows a virus scanner holds each new one briefly.
PAUSES = (0.01, 0.1, 0.5) if sys.platform == "win32" else ()


def path_of(folder: str | PathLike[str]) -> Path:
    if not fspath(folder).strip():
        raise InputError("the folder's name is empty.")
    return Path(folder).expanduser()


def pasteable(*words: str) -> str:
    """A command, or a word of one, for the user to paste into a terminal."""
    return " ".join(map(_for_windows, words)) if sys.platform == "win32" else shlex.join(words)


def _for_windows(word: str) -> str:
    """cmd knows no single quotes. A backslash is doubled only before a double one."""
    if re.fullmatch(r"[\w+=:,./\\-]+", word):
        return word
    inner = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', r"\"")
    return f'"{inner}"'


def address_of(file: PurePath) -> str:
    """The URI of an absolute path, for SQLite, which takes a share's server as part of the path."""
    address = file.as_uri()
    return address if address.startswith("file:///") else address.replace("//", "////", 1)


def parse_toml(data: bytes) -> dict[str, Any]:
    """Editors on Windows may put a byte order mark first. Any fault is a `ValueError`."""
    return tomllib.loads(data.decode("utf-8-sig"))


def write_atomically(file: Path, content: str | bytes) -> None:
    """Write under another name, and rename. A file that is right already is not touched."""
    data = content.encode() if isinstance(content, str) else content
    if file.is_file() and file.read_bytes() == data:
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{file.name}.new")
    try:
        draft.write_bytes(data)
        _patiently(draft.replace, file)
    finally:
        draft.unlink(missing_ok=True)


def remove_folder(folder: Path) -> None:
    """If it is there. Any file that stays is an error, since it could pass for a current one."""
    with suppress(FileNotFoundError):
        _patiently(Path.unlink if folder.is_symlink() else shutil.rmtree, folder)


def _patiently(change: Callable[[Path], object], path: Path) -> None:
    for pause in PAUSES:
        with suppress(PermissionError):
            change(path)
            return
        time.sleep(pause)
    change(path)


def write_table(file: Path, columns: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """As CSV."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(rows)
    write_atomically(file, text.getvalue())
