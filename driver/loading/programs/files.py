"""The files that a program rests on: itself, and the scripts in its folder."""

import os
import re
from contextlib import suppress
from pathlib import Path

from .languages import BATCH, Language, is_executable

COMPILED = ".so", ".dylib", ".dll", ".jar"
WINDOWS_PROGRAMS = ".exe", ".ps1", *BATCH


def files_of(program: Path, language: Language) -> dict[str, bytes]:
    """Their contents, by their paths from its folder.

    Compiled files and subfolders count only if one of these files names them, since a program may
    lie in a home folder, or beside its rivals. Data never count: the program may write them.
    """
    found = {program: program.read_bytes()}
    words = _words(found[program])
    waiting = set() if _is_shared(program.parent) else _entries(program.parent)
    while wanted := [p for p in waiting if _counts(p, language, words) or _is_called(p, found)]:
        waiting -= set(wanted)
        for path in wanted:
            if path.is_dir():
                waiting |= _entries(path)
                continue
            with suppress(OSError):
                found[path] = path.read_bytes()
                words |= _words(found[path])
    in_order = sorted(found, key=lambda path: path.parts)  # Windows would ignore case
    return {path.relative_to(program.parent).as_posix(): found[path] for path in in_order}


def _is_shared(folder: Path) -> bool:
    """Such as /usr/bin, where a program's neighbours are not its own."""
    return folder.name == "bin" and str(folder) in map(os.path.realpath, os.get_exec_path())


def _counts(path: Path, language: Language, words: set[bytes]) -> bool:
    named = _words(path.name.encode(errors="replace")) <= words
    try:
        if path.is_dir():
            matlabs = path.name == "private" or path.name[0] in "+@" or b"genpath" in words
            library = (path / "pyvenv.cfg").exists() or path.name == "node_modules"
            circular = path.parent.resolve().is_relative_to(path.resolve())
            return (named or matlabs) and not (library or circular)
        suffix = path.suffix.lower()
        compiled = named and (suffix in COMPILED or is_executable(path))
        return path.is_file() and (suffix in language.suffixes or compiled)
    except OSError:
        return False


def _is_called(path: Path, found: dict[Path, bytes]) -> bool:
    """Windows takes `climber` for Climber.exe. In a batch file, it may stand for a script too."""
    suffix = path.suffix.lower()
    if suffix not in WINDOWS_PROGRAMS or not os.path.isfile(path):  # noqa: PTH113 (never raises)
        return False
    name = _words(path.stem.encode(errors="replace").lower())
    return any(
        name <= _words(content.lower())
        for file, content in found.items()
        if file.suffix.lower() in BATCH or (suffix == ".exe" and b"\0" not in content)
    )


def _entries(folder: Path) -> set[Path]:
    try:
        return {path for path in folder.iterdir() if not path.name.startswith(".")}
    except OSError:
        return set()


def _words(content: bytes) -> set[bytes]:
    content = re.sub(rb"(?i)%~[a-z]*\d", b" ", content)  # a batch file's folder, as in %~dp0climber
    return set(re.findall(rb"[\w\x80-\xff]+", content))
