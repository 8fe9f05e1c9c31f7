"""The ways in which people save a table. Each takes rows of text and returns the file's bytes."""

import csv
import gzip
import io
import re

import openpyxl


def text(rows, delimiter=",", **dialect):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return stream.getvalue()


def european(rows):
    commas = [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in rows]
    return text(commas, ";", lineterminator="\r\n")


def workbook(rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([float(c) if re.fullmatch(r"-?\d+\.\d+", c) else c for c in row])
    book.save(stream)
    return stream.getvalue()


def numbered(rows, start):
    return [[str(number), *row] for number, row in enumerate(rows[1:], start)]


def padded_title(rows):
    blank = [""] * len(rows[0])
    return [["My screen, June", *blank[1:]], blank, *rows]


FORMS = {
    "tsv": lambda rows: text(rows, "\t").encode(),
    "bom": lambda rows: text(rows).encode("utf-8-sig"),
    "utf16": lambda rows: text(rows, "\t", lineterminator="\r\n").encode("utf-16"),
    "utf16_without_bom": lambda rows: text(rows).encode("utf-16-le"),
    "cp1252": lambda rows: text(rows).encode("cp1252"),
    "european": lambda rows: european(rows).encode("cp1252"),
    "sep_line": lambda rows: ("sep=;\r\n" + european(rows)).encode(),
    "old_mac": lambda rows: text(rows, lineterminator="\r").encode(),
    "quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL).encode(),
    "title": lambda rows: ("My screen, June\n\n" + text(rows, "\t")).encode(),
    "padded_title": lambda rows: text(padded_title(rows)).encode(),
    "comments": lambda rows: ("# made by a script\n# v2\n" + text(rows)).encode(),
    "blank_rows": lambda rows: text([*rows[:2], [], [""] * len(rows[0]), *rows[2:], []]).encode(),
    "trailing_delimiter": lambda rows: text([[*row, ""] for row in rows]).encode(),
    "spaces": lambda rows: text([[f" {cell} " for cell in row] for row in rows]).encode(),
    "retyped_header": lambda rows: text(
        [[name.upper().replace("_", " ") for name in rows[0]], *rows[1:]]
    ).encode(),
    "r_row_names": lambda rows: text([rows[0], *numbered(rows, 1)], "\t").encode(),
    "pandas_index": lambda rows: text([["", *rows[0]], *numbered(rows, 0)]).encode(),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "xlsx": workbook,
    "xlsx_with_title": lambda rows: workbook(padded_title(rows)),
}
