"""What the workbook parser leaves out: which cells show as percentages, and which cells of an ODS are merged.

A spreadsheet stores `50 %` as 0.5, so without the first a stroke would be read a hundred times too short.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.etree.ElementTree import Element, fromstring, iterparse

from pumplab.files.limits import check_size

Range: TypeAlias = tuple[tuple[int, int], tuple[int, int]]
"""The first and the last cell, as row and column from 0."""

_BUILT_IN_PERCENT = ("9", "10")
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]')
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")


@dataclass(slots=True)
class Marks:
    percentages: list[Range] = field(default_factory=list)
    merged: list[Range] = field(default_factory=list)


def read_marks(data: bytes) -> dict[str, Marks]:
    """By sheet. Only the zipped XML formats have them."""
    if not data.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            locked = "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml")
            return {} if locked else _ods(archive)
        return _xlsx(archive) if "xl/styles.xml" in names else {}


def _xlsx(archive: zipfile.ZipFile) -> dict[str, Marks]:
    styles = fromstring(archive.read("xl/styles.xml"))
    formats = {*_BUILT_IN_PERCENT}
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in _LITERAL.sub("", custom.get("formatCode", "")):
            formats.add(custom.get("numFmtId", ""))
    percent = {str(at) for at, xf in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if xf.get("numFmtId") in formats}
    if not percent:
        return {}
    links = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    marks = {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        path = posixpath.normpath(posixpath.join("/xl", links[_attribute(sheet, "id")])).lstrip("/")
        marks[sheet.get("name", "")] = Marks(list(_styled_cells(archive, path, percent)))
    return marks


def _styled_cells(archive: zipfile.ZipFile, path: str, styles: set[str]) -> Iterator[Range]:
    row = -1
    for element in _finished(archive, path, "row"):
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column += 1
            if found := _REFERENCE.fullmatch(cell.get("r", "")):
                column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(found[1]))) - 1
            if cell.get("s") in styles and len(cell):
                yield (row, column), (row, column)


def _ods(archive: zipfile.ZipFile) -> dict[str, Marks]:
    marks, current, row, width = {}, Marks(), 0, 0
    for element in _finished(archive, "content.xml", "table-row", "table"):
        if element.tag.endswith("}table"):
            width = 0
            marks[_attribute(element, "name")], current, row = current, Marks(), 0
            continue
        rows, column = _count(element, "number-rows-repeated"), 0
        for cell in element:
            columns = _count(cell, "number-columns-repeated")
            if kind := _attribute(cell, "value-type"):
                width = max(width, column + columns)
                check_size(row + rows, width, (row + rows) * width)
            if kind == "percentage":
                current.percentages.append(((row, column), (row + rows - 1, column + columns - 1)))
            down, right = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if down * right > 1:
                current.merged.append(((row, column), (row + down - 1, column + right - 1)))
            column += columns
        row += rows
    return marks


def _finished(archive: zipfile.ZipFile, path: str, *tags: str) -> Iterator[Element]:
    with archive.open(path) as stream:
        for _, element in iterparse(stream):
            if element.tag.rpartition("}")[2] in tags:
                yield element
                element.clear()


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.attrib.items() if key.rpartition("}")[2] == name), "")


def _count(element: Element, name: str) -> int:
    return int(_attribute(element, name) or 1)
