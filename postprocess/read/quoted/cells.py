"""A file as rows of cells, whatever its format, packing and encoding."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from ..archives import is_packed, unpacked
from ..limits import (
    MIB,
    MOST_CELLS,
    MOST_FILE_BYTES,
    MOST_LINE,
    MOST_MARKUP,
    MOST_ROWS,
    bytes_of,
    has_long_line,
)
from .formats import latex, markdown, pasted, separated, workbook
from .formats.grid import FileRow, Grid, Grids, PastLimit, Unclear, require_at_most

__all__ = ["FileRow", "Grid", "PastLimit", "Unclear", "grids_of", "require_at_most", "stem_of"]


def grids_of(path: Path) -> list[Grid]:
    """The file's tables. Its content tells the format, as names often mislead."""
    data, grids = _unpacked(bytes_of(path)), Grids()
    if workbook.is_workbook(data):
        workbook.read(data, grids)
    else:
        text = _decoded(data).replace("\r\n", "\n").replace("\r", "\n")
        del data
        _read_text(text, grids)
    return grids.whole()


def stem_of(path: Path) -> str:
    """A file's name without the endings of its format and its packing."""
    return Path(path.stem).stem if path.suffix.lower() in (".gz", ".xz", ".bz2") else path.stem


def _read_text(text: str, grids: Grids) -> None:
    require_at_most(2 * MOST_ROWS, text.count("\n"), "lines")
    require_at_most(2 * MOST_CELLS, text.count('"'), "quotation marks")
    if has_long_line(text):
        raise Unclear(f"it has a line of more than {MOST_LINE:,} characters, which is the limit.")
    if stated := re.match(r'"?sep=(.)"?\n', text):  # Excel's way to name it
        separator, text = stated[1], text[stated.end() - 1 :]
    elif markdown.is_markdown(text):
        return markdown.read(text, grids)
    elif latex.is_latex(text):
        return latex.read(text, grids)
    else:
        separator = separated.separator_of(text)
    if separator == " " or (not stated and pasted.is_pasted(text, separator)):
        return grids.add(pasted.rows_of(text), " ")
    return grids.add(separated.rows_of(text, separator), separator)


def _unpacked(data: bytes) -> bytes:
    if not is_packed(data):
        return data
    try:
        data = unpacked(data, MOST_FILE_BYTES + 1)
    except ValueError:
        raise Unclear("the packed file is truncated or damaged.") from None
    if len(data) > MOST_FILE_BYTES:
        raise Unclear(f"it unpacks to more than {MOST_FILE_BYTES / MIB:g} MiB, which is the limit.")
    if is_packed(data):
        raise Unclear("it is packed more than once. Unpack it, and pass what it holds.")
    return data


def _decoded(data: bytes) -> str:
    """Bytes that are no UTF-8 are taken as Windows-1252, also among those that are."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    else:
        encoding = "utf-8"
    with suppress(UnicodeError):
        text = data.decode(encoding, "surrogateescape")
        for byte in range(0x80, 0x100):
            if (stray := chr(0xDC00 + byte)) in text:
                text = text.replace(stray, bytes([byte]).decode("cp1252"))
        if "\0" not in text:
            text = text.replace("\ufeff", "").replace("\x1a", "")  # the latter is DOS's end
            require_at_most(MOST_MARKUP, text.count("\x1b"), "codes of colours")
            return re.sub(r"\x1b\[[\d;]*m", "", text)  # a terminal's colours
    raise Unclear(
        "this is no .tgz or .zip archive, no index of logs and no table in a known encoding. "
        "Save a table as CSV in UTF-8."
    )
