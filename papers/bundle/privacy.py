"""What could tell a reader about the authors' machines: taking it out, and looking for it."""

import getpass
import platform
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from ...driver.files import path_of

LEFT_OUT = "(text left out of the bundle)"
FRAME = re.compile(r'^ +File "(?:.*[/\\])?([^/\\"]*)", (line \d+, in \S+)$', re.MULTILINE)
RAISED = re.compile(r"^(?:\w+\.)*(\w*(?:Error|Exception|Exit|Interrupt))(?::|$)", re.MULTILINE)
# In any text: a path in one of the folders where systems keep users' files, or on a drive.
USERS_PATH = re.compile(
    rb"(?<![\w./:~-])/(?:home|Users|root|tmp|mnt|media|scratch|work|data|srv|opt|var)/[\w.-]"
    rb"|(?<!\w)[A-Z]:(?:\\{1,2}|/)[A-Za-z]\w\w"
)
QUOTED_PATH = re.compile(rb"""["'](?!/(?:dev|proc|bin|usr)/)/[\w.-]+/[\w.-]+""")
# Names of accounts and machines that are everyday words, and stand for nobody.
NOBODY = {"root", "user", "admin", "runner", "localhost", "ubuntu", "python"}


def is_absolute(text: object) -> bool:
    """Whether it is a path from the root of any system."""
    paths = (PurePosixPath(text), PureWindowsPath(text)) if isinstance(text, str) else ()
    return any(path.is_absolute() and path.name for path in paths)


def last_part(path: str) -> str:
    return re.split(r"[/\\]", path.rstrip("/\\"))[-1]


def without_paths(value: Any) -> Any:
    """A value of JSON, with each absolute path cut to its last part."""
    if isinstance(value, dict):
        return {key: without_paths(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(without_paths, value))
    return last_part(str(value)) if is_absolute(value) else value


def bare_error(error: str) -> str:
    """Where it was raised, and its class.

    Its words go, since they may hold anything, of a machine about which we know nothing.
    """
    frames = [f'  File "{file}", {place}' for file, place in FRAME.findall(error)]
    return error and "\n".join([*frames, " ".join([*RAISED.findall(error)[-1:], LEFT_OUT])])


class Search:
    """For what cannot be taken out: the users' own files, and the names that they chose."""

    def __init__(self, folders: Iterable[Path]) -> None:
        places = {path_of("~"), Path.cwd(), *(folder.absolute() for folder in folders)}
        paths = [re.escape(bytes(place)) for place in places if len(place.parts) > 2]
        self._paths = [USERS_PATH, QUOTED_PATH, *map(re.compile, paths)]
        names = {"the machine's name": platform.node().partition(".")[0]}
        with suppress(OSError, KeyError):  # an account need not have one
            names["your user name"] = getpass.getuser()
        self._names = {
            what: re.compile(rb"(?i)(?<![a-z0-9])%b(?![a-z0-9])" % re.escape(name.encode()))
            for what, name in names.items()
            if len(name) > 2 and name.lower() not in NOBODY
        }

    def finding(self, data: bytes) -> tuple[str, int] | None:
        """What it holds, and on which line."""
        patterns = [*(("an absolute path", path) for path in self._paths), *self._names.items()]
        for what, pattern in patterns:
            if match := pattern.search(data):
                return what, data.count(b"\n", 0, match.start()) + 1
        return None
