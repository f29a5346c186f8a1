"""Unpacking a stranger's .tgz or .zip: its text logs alone, into one folder, up to a size."""

import lzma
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import IO

from ...suites.errors import InputError

MOST_BYTES = 2 * 1024**3
MOST_FILES = 200_000
WANTED = (".info", ".json", ".dat", ".tdat", ".mdat", ".txt", ".csv")  # so never a pickle
ENDINGS = ".tgz", ".zip", ".tar", ".gz", ".bz2", ".xz"
SPREADSHEETS = ".xlsx", ".xlsm", ".ods"  # which are zip files
SIGNATURES = b"PK\x03\x04", b"\x1f\x8b", b"BZh", b"\xfd7zXZ"

_Member = tuple[str, int, Callable[[], IO[bytes] | None]]  # name, size, how to open it
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError)


def is_archive(file: Path) -> bool:
    """By its name, so that a damaged one is called so, or else by its first bytes."""
    if file.suffix.lower() in SPREADSHEETS:
        return False
    if file.suffix.lower() in ENDINGS:
        return True
    try:
        with file.open("rb") as opened:
            start = opened.read(tarfile.BLOCKSIZE)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}.") from None
    return start.startswith(SIGNATURES) or start[257:262] == b"ustar"


def unpack(archive: Path, folder: Path, name: str, wanted: tuple[str, ...] = WANTED) -> None:
    """Write the archive's files with these endings below `folder`. Messages call it `name`."""
    total = 0
    try:
        for count, (member, size, opened) in enumerate(_members(archive), 1):
            path = PureWindowsPath(member)  # knows both separators, and drives
            if path.anchor or ".." in path.parts or any(":" in part for part in path.parts[:1]):
                raise InputError(f"{name} holds {member!r}, which lies outside the archive.")
            total += size  # neither library reads more of a member than its stated size
            if total > MOST_BYTES or count > MOST_FILES:
                raise InputError(
                    f"{name} unpacks to more than {MOST_BYTES / 1024**3:g} GiB or {MOST_FILES:,} "
                    "files. If you trust it, unpack it yourself and pass the folder."
                )
            if member.endswith(wanted) and (source := opened()):
                target = folder.joinpath(*(part.replace(":", "_") for part in path.parts))
                target.parent.mkdir(parents=True, exist_ok=True)
                with source, target.open("wb") as file:
                    shutil.copyfileobj(source, file)
    except _DAMAGE:
        raise InputError(f"{name} is truncated, damaged, or no .tgz or .zip archive.") from None
    except (OSError, RuntimeError) as error:  # the latter for a password or an unknown packing
        raise InputError(f"cannot unpack {name}: {error}.") from None


def _members(archive: Path) -> Iterator[_Member]:
    with archive.open("rb") as file:
        is_zip = file.read(2) == b"PK"
    if is_zip:
        with zipfile.ZipFile(archive) as zipped:
            for item in zipped.infolist():
                yield item.filename, item.file_size, partial(zipped.open, item)
    else:
        with tarfile.open(archive) as tar:
            for info in tar:
                if info.isfile():  # links and devices are left out
                    yield info.name, info.size, partial(tar.extractfile, info)
            # tarfile takes a stream that breaks off in a header for a complete one
            tar.fileobj.seek(tar.offset)
            if tar.fileobj.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
                raise EOFError
