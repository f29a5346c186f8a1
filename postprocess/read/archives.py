"""Unpacking a stranger's files up to a size: an archive's text logs, or one packed file."""

import bz2
import io
import lzma
import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import IO, Any

from ...suites.errors import InputError
from .limits import MIB, MOST_DEPTH, too_deep

MOST_BYTES = 2 * 1024**3
MOST_FILES = 200_000
WANTED = (".info", ".json", ".dat", ".tdat", ".mdat", ".txt", ".csv")  # so never a pickle
ENDINGS = ".tgz", ".zip", ".tar", ".tar.gz", ".tar.bz2", ".tar.xz"
WORKBOOKS = ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"  # most of which are zip files
ZIP = b"PK\x03\x04"
PACKINGS: dict[bytes, Callable[[], Any]] = {  # by a stream's first bytes
    b"\x1f\x8b": partial(zlib.decompressobj, wbits=31),
    b"\xfd7zXZ": partial(lzma.LZMADecompressor, memlimit=256 * MIB),
    b"BZh": bz2.BZ2Decompressor,
}
MOST_STREAMS = 10_000  # one after the other in a packed file, as some packers write them

_Member = tuple[str, int, Callable[[], IO[bytes] | None]]  # name, size, how to open it
_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, MemoryError)


def is_archive(file: Path) -> bool:
    """By its name, so that a damaged one is called so, or else by its first bytes.

    A workbook is none, and neither is a single file that is packed.
    """
    if file.suffix.lower() in WORKBOOKS:
        return False
    if file.name.lower().endswith(ENDINGS):
        return True
    try:
        with file.open("rb") as opened:
            start = opened.read(MIB)  # bzip2 gives nothing before the end of a block
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}.") from None
    if start.startswith(ZIP):
        return not re.search(rb"\[Content_Types]\.xml|xl/workbook\.|\.spreadsheetPK", start)
    try:
        if is_packed(start):
            start = unpacked(start, tarfile.BLOCKSIZE)
        tarfile.TarInfo.frombuf(start[: tarfile.BLOCKSIZE], "utf-8", "replace")
    except (ValueError, tarfile.TarError):
        return start[257:262] == b"ustar"
    return True


def is_packed(data: bytes) -> bool:
    return data.startswith(tuple(PACKINGS))


def unpacked(data: bytes, most: int) -> bytes:
    """At most so many of the first bytes that gzip, xz or bzip2 packed. Damage is a ValueError."""
    new = next(new for start, new in PACKINGS.items() if data.startswith(start))
    source, content = io.BytesIO(data), bytearray()
    for _ in range(MOST_STREAMS):
        stream = new()
        while not stream.eof and len(content) < most:
            if not (chunk := source.read(2**16)):
                raise ValueError("the stream breaks off")
            try:
                content += stream.decompress(chunk, most - len(content))
            except (*_DAMAGE, OSError) as error:
                raise ValueError(error) from None
        end = source.seek(-len(stream.unused_data), io.SEEK_CUR)
        if len(content) >= most or re.compile(rb"\0*+\Z").match(data, end):
            return bytes(content)
    raise ValueError("it has too many streams")


def unpack(archive: Path, folder: Path, name: str, wanted: tuple[str, ...] = WANTED) -> list[Path]:
    """Write the archive's files with these endings below `folder`. Messages call it `name`.

    It returns the paths that the other files would have there.
    """
    total, dropped = 0, []
    try:
        for count, (member, size, opened) in enumerate(_members(archive), 1):
            path = PureWindowsPath(member)  # knows both separators, and drives
            if path.anchor or ".." in path.parts or any(":" in part for part in path.parts[:1]):
                raise InputError(f"{name} holds {member!r}, which lies outside the archive.")
            if len(path.parts) > MOST_DEPTH + 1:
                raise too_deep(name)
            total += size  # neither library reads more of a member than its stated size
            if total > MOST_BYTES or count > MOST_FILES:
                raise InputError(
                    f"{name} unpacks to more than {MOST_BYTES / 1024**3:g} GiB or {MOST_FILES:,} "
                    "files. If you trust it, unpack it yourself and pass the folder."
                )
            target = folder.joinpath(*(part.replace(":", "_") for part in path.parts))
            if member.endswith(wanted) and (source := opened()):
                target.parent.mkdir(parents=True, exist_ok=True)
                with source, target.open("wb") as file:
                    shutil.copyfileobj(source, file)
            elif not member.endswith(("/", "\\")):
                dropped.append(target)
    except _DAMAGE:
        raise InputError(f"{name} is truncated, damaged, or no .tgz or .zip archive.") from None
    except (OSError, RuntimeError) as error:  # the latter for a password or an unknown packing
        raise InputError(f"cannot unpack {name}: {error}.") from None
    return dropped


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
