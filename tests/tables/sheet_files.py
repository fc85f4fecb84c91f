"""Tables in every format with rows and columns, and workbooks whose XML is written by hand."""

import csv
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
import pandas as pd
import xlwt

from tests.helpers import FAULTS

CLEAN = pd.read_csv(FAULTS / "frames/clean.csv")
HEADER = list(CLEAN)
ROW = CLEAN.astype(object).to_numpy()[0].tolist()
WORKBOOKS = ["xlsx", "xls", "ods"]
FORMATS = ["csv", *WORKBOOKS]
_ODS_NAMES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def ods_cell(value, attributes=""):
    if value is None:
        return "<table:table-cell/>"
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in str(value).split("\n"))
    return f"<table:table-cell office:value-type={kind} {attributes}>{lines}</table:table-cell>"


def ods_row(cells, more="", repeats=1):
    """`more` is the XML of further cells."""
    xml = "".join(map(ods_cell, cells)) + more
    return f'<table:table-row table:number-rows-repeated="{repeats}">{xml}</table:table-row>'


def ods_of(**rows_by_sheet):
    """An ods file with this XML in its sheets."""
    sheets = "".join(f'<table:table table:name="{name}">{xml}</table:table>' for name, xml in rows_by_sheet.items())
    with zipfile.ZipFile("table.ods", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", f"<office:document-content {_ODS_NAMES}>{sheets}</office:document-content>")
    return "table.ods"


def saved(ending, **rows_by_sheet):
    """The name of a new file with these sheets. CSV takes only one."""
    name = f"table.{ending}"
    if ending == "ods":
        return ods_of(**{title: "".join(map(ods_row, rows)) for title, rows in rows_by_sheet.items()})
    if ending == "csv":
        (rows,) = rows_by_sheet.values()
        with Path(name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return name
    book = xlwt.Workbook() if ending == "xls" else openpyxl.Workbook(write_only=True)
    for title, rows in rows_by_sheet.items():
        sheet = book.add_sheet(title) if ending == "xls" else book.create_sheet(title)
        for number, cells in enumerate(rows):
            if ending == "xlsx":
                sheet.append(cells)
                continue
            for column, cell in enumerate(cells):
                sheet.write(number, column, cell)
    book.save(name)
    return name


def xlsx_with(old, new, rows=(HEADER, ROW), part="xl/worksheets/sheet1.xml"):
    """An xlsx file of these rows, with a text replaced in one of its parts."""
    with zipfile.ZipFile(saved("xlsx", frames=rows)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new)
    with zipfile.ZipFile("table.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return "table.xlsx"
