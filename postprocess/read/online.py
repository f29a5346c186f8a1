"""Fetching a data set by name from COCO's online archive."""

import ast
import hashlib
import os
import re
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import suppress
from difflib import get_close_matches
from http.client import HTTPException, IncompleteRead
from pathlib import Path, PurePosixPath
from threading import Thread
from typing import IO
from urllib.parse import quote
from urllib.request import urlopen

from ...suites.errors import InputError
from .archives import MOST_BYTES

ADDRESS = "https://numbbo.github.io/data-archive/data-archive"
MIRROR = "BBOB_ARENA_ARCHIVE"  # the environment variable that replaces the address
INDEX = "coco_archive_definition.txt"  # a Python list of (name, SHA-256, size)
PATIENCE = 5.0  # seconds of silence


def download(name: str, suite: str | None, target: Path) -> str:
    """Save the one data set that `name` matches as `target`. Gives its full name."""
    address = os.environ.get(MIRROR, ADDRESS).rstrip("/")
    try:
        listed = ast.literal_eval(b"".join(fetch(f"{address}/{INDEX}", 10**7)).decode())
        hashes = {str(row[0]): row[1] for row in listed if row[0] != "_url_"}
        found = _match(name, [n for n in hashes if not suite or n.startswith(f"{suite}/")])
        digest = hashlib.sha256()
        with target.open("wb") as file:
            for chunk in fetch(f"{address}/{quote(found)}", MOST_BYTES):
                digest.update(chunk)
                file.write(chunk)
    except InputError:
        raise
    except (OSError, HTTPException) as error:
        problem = f"cannot be reached ({getattr(error, 'reason', error) or 'no answer'})"
    except (ValueError, SyntaxError, TypeError, LookupError):
        problem = "gave no list of its data sets"
    else:
        if digest.hexdigest() == hashes[found]:
            return found
        problem = f"sent a damaged copy of {found}"
    raise InputError(
        f"{name!r} is no file or folder, and COCO's archive at {address} {problem}. "
        "Download the data set elsewhere and pass the file: --compare path/to/data.tgz"
    )


def _match(name: str, names: list[str]) -> str:
    """The name that holds `name`. Of several, the one whose algorithm is called just that."""
    wanted = name.casefold()
    found = [n for n in names if wanted in n.casefold()]
    whole = [n for n in found if re.search(rf"(^|/){re.escape(wanted)}($|[_.])", n.casefold())]
    alike = [n for n in names if _folded(PurePosixPath(n).stem) == _folded(name)]
    found = alike if len(alike) == 1 else whole or found
    if len(found) == 1:
        return found[0]
    if found:
        more = f" and {len(found) - 12} more" if len(found) > 12 else ""
        raise InputError(
            f"{name!r} matches several data sets in COCO's archive: {', '.join(found[:12])}{more}."
        )
    short = {PurePosixPath(n).stem.partition("_")[0].casefold(): n for n in names}
    nearest = get_close_matches(wanted, short, n=1)
    hint = f" Did you mean {short[nearest[0]]!r}?" if nearest else ""
    raise InputError(f"{name!r} is no file or folder, nor a name in COCO's archive.{hint}")


def _folded(name: str) -> str:
    """COCO's published tables spell GP1-CMAES_Bajer as GP1-CMAES-Bajer."""
    return re.sub("[_ ]", "-", name.casefold())


def fetch(url: str, most: int) -> Iterator[bytes]:
    """The content at an address, of at most so many bytes."""
    # A socket's timeout does not cover looking up the host, so a thread does the opening.
    opening: Future[IO[bytes]] = Future()

    def connect() -> None:
        try:
            opening.set_result(urlopen(url, timeout=PATIENCE))
        except Exception as error:
            opening.set_exception(error)

    Thread(target=connect, daemon=True).start()
    try:
        response = opening.result(PATIENCE)
    except TimeoutError:
        raise TimeoutError(f"no answer in {PATIENCE:g} s") from None
    with response:
        while chunk := _next_chunk(response):
            most -= len(chunk)
            if most < 0:
                raise InputError(f"{url} is too large to be what was asked for.")
            yield chunk


def _next_chunk(response: IO[bytes]) -> bytes:
    """Empty at the end. The HTTP client overlooks bytes that were announced and never came."""
    with suppress(IncompleteRead):
        chunk = response.read(1 << 16)
        if chunk or not getattr(response, "length", None):  # of what is still to come
            return chunk
    raise ConnectionError("the reply was cut short")
