"""Where the published pages come from: the COCO team's site, or a copy of it."""

import os
from collections.abc import Callable, Iterable
from datetime import date
from http.client import HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import HTTPError

from ...suites.coco.published import MERGED, PUBLISHED_EMPTY, YEARS, replaces
from ...suites.errors import InputError
from ..read.archives import unpack
from ..read.curve import Cell
from ..read.online import fetch
from ..words import series
from .archive import Archive, assemble
from .pages import ErtTable, Unreadable, read_page

ADDRESS = "https://numbbo.github.io/ppdata-archive"
MIRROR = "BBOB_ARENA_TABLES"  # the environment variable that replaces the address
PAGE = "pptables.html"
MOST_BYTES = 50 * 1024**2  # of one page; the largest has 2 MB

Page = Callable[[str], bytes | None]  # the content of a page by its name, if there is one


def downloaded(suite: str) -> Archive:
    """From the site: every known page, and those of later years if it has any."""
    address = os.environ.get(MIRROR, ADDRESS).rstrip("/")

    def page(name: str) -> bytes | None:
        url = f"{address}/{suite}/{name}/{PAGE}"
        try:
            return b"".join(fetch(url, MOST_BYTES))
        except (OSError, HTTPException, ValueError) as error:
            absent = isinstance(error, HTTPError) and error.code == 404
            if absent and not _expected(suite, name):
                return None
            reason = error if isinstance(error, HTTPError) else getattr(error, "reason", error)
            cause = " ".join(str(reason).split()) or "no answer"  # on a loop, it has several lines
            raise InputError(
                f"cannot download {url} ({cause}), so no tables were kept. "
                "Try again, or pass a copy of the site with --tables PATH."
            ) from None

    known = YEARS[suite]
    later = range(int(known[-1][:4]) + 1, date.today().year + 1) if known else ()
    return _archive(suite, [*known, *map(str, later)], page, address)


def copied(suite: str, copy: Path) -> Archive:
    """From a copy of the site, as a folder or packed."""
    try:
        if copy.is_dir():
            contents = _pages_in(copy.resolve(), suite)
        elif copy.is_file():
            with TemporaryDirectory(prefix="bbob-arena-") as scratch:
                unpack(copy, Path(scratch), str(copy), (PAGE,))
                contents = _pages_in(Path(scratch), suite)
        else:
            raise InputError(f"cannot take the tables from {copy}: no such file or folder.")
    except OSError as error:
        raise InputError(f"cannot take the tables from {copy}: {error}.") from None
    return _archive(suite, filter(_is_year, contents), contents.get, copy.resolve().name)


def _pages_in(folder: Path, suite: str) -> dict[str, bytes]:
    """The folder may be that of the suite, of the site, or the one above."""
    homes = [folder / suite, *sorted(folder.glob(f"*/{suite}"))]
    if folder.name == suite:
        homes.insert(0, folder)
    for home in homes:
        if pages := sorted(home.glob(f"*/{PAGE}")):
            return {page.parent.name: page.read_bytes() for page in pages}
    return {}


def _is_year(name: str) -> bool:
    return name[:4].isdecimal()


def _expected(suite: str, year: str) -> bool:
    """Whether the page is known to hold tables that can be read, with no other in its place."""
    if not YEARS[suite]:
        return year == MERGED[suite]
    return year in YEARS[suite] and (suite, year) not in PUBLISHED_EMPTY


def _archive(suite: str, years: Iterable[str], page: Page, source: str) -> Archive:
    """From the suite's merged page if it can be read, and the years that this does not replace.

    A fault in an expected page is an error. Another page that cannot be read is a stated gap.
    """
    merged = MERGED.get(suite, "")
    pages: dict[str, dict[Cell, ErtTable]] = {}
    found, gaps = set(), []

    def replaced(year: str) -> bool:
        return merged in pages and replaces(merged, year)

    for name in dict.fromkeys(filter(None, [merged, *years])):
        if replaced(name) or (content := page(name)) is None:
            continue
        found.add(name)
        try:
            if not (tables := read_page(content)):
                raise Unreadable("has no tables")
            pages[name] = tables
        except Unreadable as fault:
            if _expected(suite, name):
                raise InputError(
                    f"{suite}/{name}/{PAGE} from {source} {fault}, so no tables were kept."
                ) from None
            gaps.append(
                f"The page {suite}/{name} {fault}, so the older pages stand in for it."
                if name == merged
                else f"The page of {name} {fault}, so its data sets are missing."
            )
    if not pages:
        raise InputError(f"{source} holds no tables of {suite}: no {suite}/*/{PAGE} has any.")
    if absent := [year for year in YEARS[suite] if year not in found and not replaced(year)]:
        gaps.append(f"{source} has no page of {series(absent)}, so those data sets are missing.")
    complete = not any(_expected(suite, year) for year in absent)
    pages = dict(sorted(pages.items()))
    try:
        return assemble(suite, pages, gaps, complete, f"{source} on {date.today()}")
    except Unreadable as fault:
        raise InputError(f"{source}: the {suite} page {fault}, so no tables were kept.") from None
