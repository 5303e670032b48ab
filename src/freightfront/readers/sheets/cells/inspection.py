"""A look inside a zipped workbook before calamine opens it.

Calamine gives error cells and formulas with no stored value as empty cells, which would close routes in
silence, and it takes memory for a sheet's whole rectangle, however little that holds.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from ....model.errors import InputError
from .sheet import NO_STORED_VALUE, Area, Fault, column_number, error_value, refuse_oversized

MOST_UNPACKED_BYTES = 1_000_000_000
_MOST_PACKING = 200  # real sheets shrink 10 to 50 times

_ERROR = Fault("holds an error. Mend its formula, or type the value.")
_TAG = rb"<(?:\w+:)?"
_REFERENCE = rb"""\sr=["']([A-Za-z]+)(\d+)["']"""
_FILLED = re.compile(_TAG + rb"c(?=\s)[^>]*?" + _REFERENCE + rb"[^>]*(?<!/)>(?!</)")
_WIDE = re.compile(rb""" r=["'](?:[A-Za-z]{2}|[A-Za-z]\d{8})""")
_TALL = re.compile(rb""" r=["'][A-Za-z]?\d{6}""")
_SPECIAL = re.compile(
    _TAG + rb"""c(\s[^>]*)?(?<!/)>\s*(""" + _TAG + rb"""f[\s>/].*?|""" + _TAG + rb"""v>#.*?)</(?:\w+:)?c>""",
    re.DOTALL,
)
_STORED = re.compile(_TAG + rb"(?:v|t)(?:\s[^>]*)?(?<!/)>([^<]*)<")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")


@dataclass
class Findings:
    faults: dict[tuple[int, int], Fault] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)


def refuse_bomb(archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    unpacked = sum(part.file_size for part in parts)
    packed = sum(part.compress_size for part in parts)
    if unpacked > MOST_UNPACKED_BYTES or unpacked > max(20_000_000, _MOST_PACKING * packed):
        raise InputError(
            f"the workbook unpacks to {unpacked // 10**6:,} MB, which is too large to read. "
            "Copy the tables into a new workbook, or save them as .csv files."
        )


def inspect_xlsx(archive: zipfile.ZipFile, wants: Callable[[str], bool]) -> dict[str, Findings]:
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "xl/workbook.xml" not in parts:
        raise InputError("the file is an archive but not an .xlsx or .ods workbook. Save it as one.")
    if strings := parts.get("xl/sharedstrings.xml"):
        archive.read(strings)  # fails if it is larger than it claims
    workbook = archive.read(parts["xl/workbook.xml"])
    relations = ElementTree.fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    never_calculated = re.search(rb'fullCalcOnLoad="(1|true)"', workbook) is not None
    findings = {}
    for sheet in ElementTree.fromstring(workbook).iterfind(".//{*}sheet"):
        name = sheet.get("name", "")
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        if target and wants(name):
            part = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()
            xml = archive.read(parts[part if part in parts else target.lower()])
            _refuse_far_cells(name, xml)
            findings[name] = Findings(_faults(name, xml, never_calculated), _merged(xml))
    return findings


def _refuse_far_cells(name: str, xml: bytes) -> None:
    if not _WIDE.search(xml) and (len(xml) > 20_000_000 or not _TALL.search(xml)):
        return
    height, filled, letters = 0, 0, set()
    for cell in _FILLED.finditer(xml):
        height, filled = max(height, int(cell[2])), filled + 1
        letters.add(cell[1])
    width = max((column_number(each.decode()) + 1 for each in letters), default=0)
    refuse_oversized(name, height, width, filled)


def _faults(name: str, xml: bytes, never_calculated: bool) -> dict[tuple[int, int], Fault]:
    if not any(sign in xml for sign in (b"<f>", b"<f ", b"<f/", b":f>", b":f ", b"v>#")):
        return {}
    faults: list[tuple[bytes, Fault]] = []
    zeros, calculated = [], False
    for attributes, content in _SPECIAL.findall(xml):
        stored = _STORED.search(content)
        value = stored[1].strip() if stored else b""
        if re.search(rb"""\st=["']e["']""", attributes):
            faults.append((attributes, error_value(value.decode(errors="replace"))))
        elif not value and not (
            re.search(rb"""\st=["']str""", attributes) and re.search(rb"[<:]v\b", content)
        ):
            faults.append((attributes, NO_STORED_VALUE))
        elif value == b"0":
            zeros.append((attributes, NO_STORED_VALUE))
        else:
            calculated = True
    if never_calculated and not calculated:
        faults += zeros  # libraries that cannot calculate store 0 for every formula
    placed = {}
    for attributes, fault in faults:
        if not (at := re.search(_REFERENCE, attributes)):
            raise InputError(f"a cell of {name!r} {fault.says}")
        placed[int(at[2]) - 1, column_number(at[1].decode())] = fault
    return placed


def _merged(xml: bytes) -> list[Area]:
    return [
        (int(top) - 1, column_number(left.decode()), int(bottom) - 1, column_number(right.decode()))
        for left, top, right, bottom in _MERGED.findall(xml, max(xml.rfind(b"sheetData>"), 0))
    ]


def inspect_ods(archive: zipfile.ZipFile, wants: Callable[[str], bool]) -> dict[str, Findings]:
    walk = _OdsWalk()
    parser = expat.ParserCreate()
    parser.StartElementHandler = walk.start
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    return {name: found for name, found in walk.findings.items() if wants(name)}


class _OdsWalk:
    """Counts rows and columns, which the file gives only as runs. Calamine loads every sheet at once."""

    def __init__(self) -> None:
        self.findings: dict[str, Findings] = {}
        self.name = ""
        self.valueless: list[tuple[int, int]] = []
        self.row = self.next_row = self.column = self.width = self.filled = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)
        elif tag == "text:p":  # the formula was calculated, and gave ""
            for cell in self.valueless:
                self.findings[self.name].faults.pop(cell, None)
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            self.name = attributes.get("table:name", "")
            self.findings[self.name] = Findings()
            self.next_row = self.width = self.filled = 0

    def _cell(self, attributes: dict[str, str]) -> None:
        first, self.valueless = self.column, []
        self.column += int(attributes.get("table:number-columns-repeated", 1))
        is_formula = "table:formula" in attributes
        if not is_formula and "office:value-type" not in attributes and "office:value" not in attributes:
            return
        self.width, self.filled = max(self.width, self.column), self.filled + min(self.column - first, 100)
        refuse_oversized(self.name, self.next_row, self.width, self.filled)
        found = self.findings[self.name]
        is_error = attributes.get("calcext:value-type") == "error"
        is_text = attributes.get("office:value-type") == "string"
        if is_error or (is_formula and not is_text and not any(key.endswith("value") for key in attributes)):
            for row in range(self.row, self.next_row):
                for column in range(first, self.column):
                    found.faults[row, column] = _ERROR if is_error else NO_STORED_VALUE
                    self.valueless += [] if is_error else [(row, column)]
        rows = int(attributes.get("table:number-rows-spanned", 1))
        columns = int(attributes.get("table:number-columns-spanned", 1))
        if rows * columns > 1:
            found.merged.append((self.row, first, self.row + rows - 1, first + columns - 1))
