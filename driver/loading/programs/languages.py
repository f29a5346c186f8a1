"""Which files are programs, and the command that runs each."""

import os
import re
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from ....suites.errors import InputError

CLIENTS = Path(__file__).resolve().parent / "clients"
SOURCES = ".c", ".cc", ".cpp", ".cxx", ".f", ".f90", ".go", ".java", ".rs"
BATCH = ".bat", ".cmd"  # the scripts of Windows
SHELLS = {"sh", "bash", "dash", "ksh", "zsh", "csh", "tcsh"}


class Language(NamedTuple):
    kind: str  # as the methods name it. It is in the keys of trials, so it must not change.
    suffixes: tuple[str, ...]  # of its scripts and their compiled parts, in lower case
    interpreter: str = ""
    arguments: tuple[str, ...] = ()

    def command(self, file: Path) -> list[str]:
        if not self.interpreter:
            return [*_interpreter_of(file), str(file)]
        if not (found := shutil.which(self.interpreter)):
            wanted = "matlab or octave-cli" if self == OCTAVE else self.interpreter
            raise InputError(f"{file.name} needs the command {wanted}, which is not on the PATH.")
        return [found, *self.arguments, *[str(file)] * (self not in (MATLAB, OCTAVE))]


_M = ".m", ".p", ".oct", ".mex", ".mexa64", ".mexmaca64", ".mexmaci64", ".mexw64"
_OTHERS = ".py", ".sh", ".bash", ".pl", ".rb", ".js", ".mjs", ".lua"
# Both change to the script's folder, since a function in the working folder would hide its own.
# Neither calls `run`, which a user's run.m would hide.
_ENTER = "[folder_, name_] = fileparts(getenv('BBOB_ARENA_PROGRAM')); cd(folder_);"
_SOURCE = f"{_ENTER} source([name_ '.m'])"
MATLAB = Language("a MATLAB script", _M, "matlab", ("-batch", f"{_ENTER} eval(name_)"))
OCTAVE = Language("a GNU Octave script", _M, "octave-cli", ("-q", "-H", "--eval", _SOURCE))
R = Language("an R script", (".r",), "Rscript")
JULIA = Language("a Julia script", (".jl",), "julia")
EXECUTABLE = Language("an executable program", (*_M, *R.suffixes, *JULIA.suffixes, *_OTHERS))
KINDS = {language.kind for language in (MATLAB, OCTAVE, R, JULIA, EXECUTABLE)}


def language_of(file: Path) -> Language | None:
    if file.suffix == ".m":
        return MATLAB if shutil.which("matlab") and not os.getenv("BBOB_ARENA_OCTAVE") else OCTAVE
    if script := {".R": R, ".r": R, ".jl": JULIA}.get(file.suffix):
        return script
    return EXECUTABLE if is_executable(file) else None


def is_executable(file: Path) -> bool:
    """Some disks mark every file as executable, so its first bytes must agree."""
    try:
        if not file.is_file():
            return False
        if sys.platform == "win32":
            return file.suffix.lower() in (".exe", *BATCH)
        with file.open("rb") as stream:
            start = stream.read(64)
        return os.access(file, os.X_OK) and (start.startswith(b"#!") or b"\0" in start)
    except (OSError, ValueError):
        return False


def _interpreter_of(script: Path) -> list[str]:
    """Only if its #! line ends as on Windows: the system would take that end as part of a name."""
    try:
        with script.open("rb") as stream:
            first = stream.readline(1000)
            if not (first.startswith(b"#!") and first.endswith(b"\r\n")):
                return []
            rest = stream.read()
    except OSError:
        return []
    line = os.fsdecode(first[2:]).strip()
    if b"\r\n" in rest and any(Path(word).name in SHELLS for word in line.split()):
        raise InputError(
            f"{script.name} has Windows line ends (CRLF), which a shell takes as part of each "
            "command. Save it with Unix line ends (LF), as dos2unix does."
        )
    return line.split(maxsplit=1)


def environment(file: Path) -> dict[str, str]:
    """Ours, in which a script finds its client and its neighbours."""
    variables = {**os.environ, "BBOB_ARENA_PROGRAM": str(file), "BBOB_ARENA_CLIENTS": str(CLIENTS)}
    for name in "MATLABPATH", "OCTAVE_PATH":
        folders = str(file.parent), str(CLIENTS), variables.get(name)
        variables[name] = os.pathsep.join(filter(None, folders))
    return variables


def require_no_arguments(file: Path, source: bytes) -> None:
    """A MATLAB function that waits to be handed its objective needs a script to call it."""
    code = re.sub(rb"(?ms)^\s*%\{.*?%\}|%[^\n]*", b"", source).lstrip()
    if re.match(rb"function\b[^\n(]*\(\s*\w", code) and not re.search(rb"bbob_arena|@f", source):
        raise InputError(
            f"{file.name} is a function with arguments. Give a script that calls it, such as this "
            f"run_{file.stem}.m, with the arguments in your function's order:\n"
            "  p = bbob_arena();\n"
            f"  {file.stem}(30, ceil(p.budget / 30), p.lower, p.upper, p.dimension, p.f);"
        )


def why_not(name: str) -> str:
    """For a file that is neither Python's nor a program."""
    if Path(name).suffix.lower() in SOURCES:
        return f"{name!r} is source code. Compile it, and give the executable."
    rule = "be executable (chmod +x), and compiled or begin with a line such as #!/bin/sh"
    if sys.platform == "win32":
        rule = "end in .exe, .bat or .cmd"
    return (
        f"{name!r} is a file, but Python's files end in .py, in lower case, and other scripts in "
        f".m, .R or .jl. Any other program must {rule}."
    )
