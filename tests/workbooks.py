"""Workbooks for tests, from rows of numbers and text. A merge is (top, bottom, left, right)."""

import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def xlsx(sheets, merges=(), hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
        for top, bottom, left, right in merges:  # and the covered cells keep their values
            corners = sheet.cell(top + 1, left + 1), sheet.cell(bottom + 1, right + 1)
            sheet.merged_cells.add(":".join(corner.coordinate for corner in corners))
    return saved(book)


def xls(sheets, merges=(), hidden=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name in hidden)
        for merge in merges:
            sheet.merge(*merge)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell != "":
                    sheet.write(r, c, cell)
    return saved(book)


def ods(sheets):
    def cell(value):
        if value == "":
            return "<table:table-cell/>"
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    def row(values):
        return f"<table:table-row>{''.join(map(cell, values))}</table:table-row>"

    return ods_of({name: "".join(map(row, rows)) for name, rows in sheets.items()})


def ods_of(sheets):
    """From the XML of each sheet's rows."""
    tables = (f'<table:table table:name="{n}">{xml}</table:table>' for n, xml in sheets.items())
    content = f"<office:document-content>{''.join(tables)}</office:document-content>"
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as zipped:
        zipped.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        zipped.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        zipped.writestr("content.xml", content)
    return data.getvalue()


def edited(book, old, new):
    """A zipped workbook, with a change to its XML."""
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(data, "w") as target:
        parts = {name: source.read(name) for name in source.namelist()}
        assert any(old in part for part in parts.values())
        for name, part in parts.items():
            target.writestr(name, part.replace(old, new))
    return data.getvalue()
