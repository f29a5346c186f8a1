"""The files that a program rests on: itself, and the scripts in its folder."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .languages import BATCH, Language, is_executable

COMPILED = ".so", ".dylib", ".dll", ".jar"
WINDOWS_PROGRAMS = ".exe", ".ps1", *BATCH


class Text(NamedTuple):
    """What a file can name others by."""

    words: set[bytes]
    folded: set[bytes]  # in lower case
    implied: tuple[str, ...]  # the endings that a command in it may leave out


def files_of(program: Path, language: Language) -> dict[str, bytes]:
    """Their contents, by their paths from its folder.

    Compiled files and subfolders count only if one of these files names them, since a program may
    lie in a home folder, or beside its rivals. Data never count: the program may write them.
    """
    found = {program: program.read_bytes()}
    texts = [_text(program, found[program])]
    waiting = set() if _is_shared(program.parent) else _entries(program.parent)
    while wanted := [path for path in waiting if _counts(path, language, texts)]:
        waiting -= set(wanted)
        for path in wanted:
            if path.is_dir():
                waiting |= _entries(path)
                continue
            with suppress(OSError):
                found[path] = path.read_bytes()
                texts.append(_text(path, found[path]))
    in_order = sorted(found, key=lambda path: path.parts)  # Windows would ignore case
    return {path.relative_to(program.parent).as_posix(): found[path] for path in in_order}


def _is_shared(folder: Path) -> bool:
    """Such as /usr/bin, where a program's neighbours are not its own."""
    return folder.name == "bin" and str(folder) in map(os.path.realpath, os.get_exec_path())


def _counts(path: Path, language: Language, texts: list[Text]) -> bool:
    try:
        if path.is_dir():
            genpath = any(b"genpath" in text.words for text in texts)
            matlabs = path.name == "private" or path.name[0] in "+@" or genpath
            library = (path / "pyvenv.cfg").exists() or path.name == "node_modules"
            circular = path.parent.resolve().is_relative_to(path.resolve())
            return (matlabs or _is_named(path, texts)) and not (library or circular)
        is_script = path.suffix.lower() in language.suffixes
        return path.is_file() and (is_script or _is_named(path, texts))
    except OSError:
        return False


def _is_named(path: Path, texts: list[Text]) -> bool:
    """Whether a text names this folder, or this file as one to run or to load.

    Windows takes `climber` for Climber.exe. In a batch file, it may stand for a script too.
    """
    suffix, command = path.suffix.lower(), _words(path.stem.encode(errors="replace").lower())
    if path.is_file() and any(suffix in t.implied and command <= t.folded for t in texts):
        return True
    name = _words(path.name.encode(errors="replace"))
    in_full = all(any(word in text.words for text in texts) for word in name)
    return in_full and (path.is_dir() or suffix in COMPILED or is_executable(path))


def _text(file: Path, content: bytes) -> Text:
    implied: tuple[str, ...] = ()
    if file.suffix.lower() in BATCH:
        implied = WINDOWS_PROGRAMS
    elif b"\0" not in content:
        implied = (".exe",)
    return Text(_words(content), _words(content.lower()) if implied else set(), implied)


def _entries(folder: Path) -> set[Path]:
    try:
        return {path for path in folder.iterdir() if not path.name.startswith(".")}
    except OSError:
        return set()


def _words(content: bytes) -> set[bytes]:
    content = re.sub(rb"(?i)%~[a-z]*\d", b" ", content)  # a batch file's folder, as in %~dp0climber
    return set(re.findall(rb"[\w\x80-\xff]+", content))
