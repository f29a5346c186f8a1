"""The process that reads a workbook from its input, and prints the cells' text as JSON.

It imports nothing of ours, so that it starts at once and its memory is the workbook's alone.
"""

import datetime
import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from decimal import Decimal
from typing import Any

Limits = dict[str, int]
FEWEST_DIGITS = 3  # that a table is taken to have been printed with

# A cell of .xlsx whose formula gives no text, and its saved result; and one of .ods without any.
_FORMULA = re.compile(
    rb'<(?:\w+:)?c\b(?![^<>]*t="str")[^<>]*+>\s*+<(?:\w+:)?f\b[^<>]*+>'
    rb"(?:[^<]*+</(?:\w+:)?f>)?\s*+(?:<(?:\w+:)?v>([^<]+))?"
)
_UNSAVED = re.compile(rb"<table:table-cell(?![^<>]*value-type=)[^<>]*table:formula=[^<>]*/>")
# Earlier releases of LibreOffice save an error as 0, with its text beside it.
_ERROR = re.compile(rb'office:value-type="float" office:value="0"(?=[^<>]{0,500}><text:p>(#|Err:))')
_COVERED = re.compile(rb"<table:covered-table-cell[^<>]* office:value-type=[^<>]*>")


class Refusal(Exception):
    pass


def main() -> None:
    limits = json.loads(sys.argv[1])
    sys.path[:] = sys.argv[2:]
    _restrict(limits)
    try:
        answer = _read(sys.stdin.buffer.read(), limits) | {"refusal": ""}
    except Refusal as refusal:
        answer = {"refusal": str(refusal)}
    except ImportError as error:
        answer = {"refusal": f"a workbook needs python-calamine: {error}."}
    print("\n" + json.dumps(answer))


def _restrict(limits: Limits) -> None:
    if sys.platform != "win32":
        import resource

        wanted = {resource.RLIMIT_AS: limits["memory"], resource.RLIMIT_CPU: limits["seconds"]}
        for kind, most in (wanted | {resource.RLIMIT_CORE: 0}).items():
            with suppress(ValueError, OSError):  # there is a lower limit, or the system has none
                resource.setrlimit(kind, (most, most))


def _read(data: bytes, limits: Limits) -> dict[str, Any]:
    import python_calamine as calamine

    passed_over: list[str] = []
    try:
        if data.startswith(b"PK"):
            _check_parts(data, limits)
            data = _as_shown(data, passed_over)
        book = calamine.load_workbook(io.BytesIO(data))
    except calamine.PasswordError:
        raise Refusal("the workbook has a password. Save it without one.") from None
    except (calamine.CalamineError, zipfile.BadZipFile):
        raise Refusal(
            "this is no .xlsx, .xls or .ods workbook, or it is damaged, has a password or has far "
            "too many cells. Save it as CSV, or again as such a workbook."
        ) from None
    sheets, cells, characters = [], 0, 0
    for about in book.sheets_metadata:
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        if about.visible != calamine.SheetVisibleEnum.Visible:
            passed_over.append(f"the hidden sheet {about.name!r}")
            continue
        try:
            sheet = book.get_sheet_by_name(about.name, load_merged_cells=True)
            merges = sheet.merged_cell_ranges
        except calamine.MergedCellsNotSupported:  # of .ods
            sheet, merges = book.get_sheet_by_name(about.name, load_merged_cells=False), []
        cells += sheet.height * sheet.width
        if cells > limits["cells"]:
            raise Refusal(
                f"with the sheet {about.name!r} it has more than {limits['cells']:,} cells, which "
                "is the limit. Empty ones between the corners count, so delete any stray cell."
            )
        values: list[list[Any]] = sheet.to_python(preserve_errors=True)
        top, left = sheet.start or (0, 0)
        if _clear_covered(values, merges, top, left):
            passed_over.append(f"what merged cells cover in the sheet {about.name!r}")
        rows = _texts(values)
        characters += sum(len(cell) for row in rows for cell in row)
        if characters > limits["characters"]:
            most = f"{limits['characters'] / 1024**2:g} MiB"
            raise Refusal(f"its cells hold more than {most} of text, which is the limit.")
        sheets.append((about.name, top + 1, rows))
    return {"sheets": sheets, "passed_over": passed_over}


def _check_parts(data: bytes, limits: Limits) -> None:
    """Libraries that write formulas save no result, or 0 and the wish to calculate on opening."""
    with zipfile.ZipFile(io.BytesIO(data)) as zipped:
        if sum(part.file_size for part in zipped.infolist()) > limits["unpacked"]:
            most = f"{limits['unpacked'] / 1024**2:g} MiB"
            raise Refusal(f"the workbook unpacks to more than {most}, which is the limit.")
        names = zipped.namelist()
        results = {
            found[1]
            for name in names
            if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name)
            for found in _FORMULA.finditer(zipped.read(name))
        }
        if results == {b"0"} and "xl/workbook.xml" in names:
            unsaved = b'fullCalcOnLoad="1"' in zipped.read("xl/workbook.xml")
        elif "content.xml" in names:
            content = zipped.read("content.xml")
            unsaved = b"table:formula=" in content and bool(_UNSAVED.search(content))
        else:
            unsaved = None in results
    if unsaved:
        raise Refusal(
            "a formula has no saved result, and formulas are never run. Open the workbook in a "
            "spreadsheet, let it calculate, and save it."
        )


def _as_shown(data: bytes, passed_over: list[str]) -> bytes:
    """Of .ods, calamine would give 0 for an error, and the values that merged cells cover."""
    with zipfile.ZipFile(io.BytesIO(data)) as zipped:
        if "content.xml" not in zipped.namelist():
            return data
        content, errors = _ERROR.subn(b'office:value-type="string"', zipped.read("content.xml"))
        content, covered = _COVERED.subn(
            lambda cell: re.sub(rb' office:[-\w]+="[^"]*"', b"", cell[0]), content
        )
        if covered:
            passed_over.append("what merged cells cover")
        elif not errors:
            return data
        shown = io.BytesIO()
        with zipfile.ZipFile(shown, "w") as copy:
            for name in {"mimetype", "META-INF/manifest.xml"} & set(zipped.namelist()):
                copy.writestr(name, zipped.read(name))
            copy.writestr("content.xml", content)
    return shown.getvalue()


def _clear_covered(values: list[list[Any]], merges: list[Any], top: int, left: int) -> bool:
    """Leave a merged cell's value in its first cell alone. Say whether the others had any."""
    covered = False
    for (first_row, first_column), (last_row, last_column) in merges:
        for row in range(max(first_row - top, 0), min(last_row - top + 1, len(values))):
            cells = values[row]
            for column in range(
                max(first_column - left, 0), min(last_column - left + 1, len(cells))
            ):
                if (row + top, column + left) != (first_row, first_column):
                    covered |= cells[column] != ""
                    cells[column] = ""
    return covered


def _texts(values: list[list[Any]]) -> list[list[str]]:
    cells = [cell for row in values for cell in row]
    numbers = {cell for cell in cells if type(cell) in (int, float)}
    digits = max([FEWEST_DIGITS, *map(_digits, numbers)])
    has_commas = any(re.search(r"\d,\d", cell) for cell in set(filter(_is_text, cells)))
    numerals = {number: _numeral(number, digits, has_commas) for number in numbers}
    return [
        [numerals.get(cell, "nan") if type(cell) in (int, float) else _text(cell) for cell in row]
        for row in values
    ]


def _is_text(cell: object) -> bool:
    return isinstance(cell, str)


def _digits(number: float) -> int:
    return len(repr(number).partition("e")[0].replace(".", "").strip("-0"))


def _numeral(number: float, digits: int, has_commas: bool) -> str:
    """A number keeps no trace of how it was typed. It claims no more digits than the sheet's
    longest has, so that 2300 among such as 4.56 is 2.30e+03.

    Its point must not be taken to group thousands, nor clash with the decimal commas of text.
    """
    text = repr(number).removesuffix(".0")
    if text.lstrip("-").isdigit():
        is_exact = len(text.lstrip("-")) <= digits or number == 1000  # which may be a dimension
        text = text if is_exact else f"{number:.{digits - 1}e}"
    if has_commas and "." in text:
        sign, figures, exponent = Decimal(text).as_tuple()
        return f"{'-' if sign else ''}{''.join(map(str, figures))}e{exponent}"
    return f"{text}e0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def _text(cell: Any) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, str | datetime.date | datetime.time | datetime.timedelta):
        return str(cell)
    return cell.value  # an error, such as #DIV/0!


if __name__ == "__main__":
    main()
