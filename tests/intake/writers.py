"""Rows (the first is the header) as the bytes of each format. None of this shares code with the readers."""

import csv
import io
import json
import struct
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import pyarrow as pa
import xlwt
from pyarrow import parquet


def as_csv(rows, separator=",", encoding="utf-8", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    def line(row):
        text = io.StringIO()
        csv.writer(text, delimiter=separator, quoting=quoting).writerow(row)
        return text.getvalue().removesuffix("\r\n") + line_end

    return "".join(map(line, rows)).encode(encoding)


def as_xlsx(rows=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in (sheets or {"Hoja1": rows}).items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    return saved(book)


def as_xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Hoja1")
    day = xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for top, row in enumerate(rows):
        for left, value in enumerate(row):
            sheet.write(top, left, value, *[day] * isinstance(value, date))
    return saved(book)


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_ods(rows):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if isinstance(value, date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    table = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return as_zip(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest {spaces}/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Hoja1">{table}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def as_zip(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def as_dbf(rows, encoding="cp1252", code_page=0, deleted=()):
    """dBase III."""
    header, *records = rows
    fields = []
    for column in zip(*records, strict=True):
        sample = next((value for value in column if value is not None), "")
        fields.append({date: ("D", 8, 0), str: ("C", 80, 0), int: ("N", 12, 0), float: ("N", 16, 6)}[type(sample)])

    def cell(value, code, width, decimals):
        if value is None or code == "C":
            return (value or "").encode(encoding).ljust(width)
        return (f"{value:%Y%m%d}" if code == "D" else f"{value:{width}.{decimals}f}").encode()

    sizes = (len(records), 33 + 32 * len(header), 1 + sum(width for _, width, _ in fields))
    content = struct.pack("<4BIHH17xB2x", 3, 124, 1, 1, *sizes, code_page)
    for name, (code, width, decimals) in zip(header, fields, strict=True):
        content += struct.pack("<11sc4xBB14x", name.upper().encode(encoding)[:10], code.encode(), width, decimals)
    content += b"\r"
    for number, record in enumerate(records, start=1):
        content += b"*" if number in deleted else b" "
        content += b"".join(cell(value, *field) for value, field in zip(record, fields, strict=True))
    return content + b"\x1a"


def as_objects(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def as_json(rows):
    return json.dumps(as_objects(rows), default=str, indent=1).encode()


def as_json_lines(rows):
    return "".join(json.dumps(each, default=str, ensure_ascii=False) + "\n" for each in as_objects(rows)).encode()


def as_parquet(rows):
    parquet.write_table(pa.Table.from_pylist(as_objects(rows)), content := io.BytesIO(), write_page_checksum=True)
    return content.getvalue()


TYPED = {
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
    "dbf": as_dbf,
    "json": as_json,
    "jsonl": as_json_lines,
    "parquet": as_parquet,
}
