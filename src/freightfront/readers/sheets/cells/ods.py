"""What calamine does not tell of an .ods workbook: faults, merged cells, units, formulas and names."""

import itertools
import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from .formats import LITERAL_PERCENT, PERCENT, unit_words
from .sheet import NO_STORED_VALUE, Fault, Findings, Formula, refuse_oversized

_ERROR = Fault("holds an error. Mend its formula, or type the value.")
_END = r"\$?('(?:[^']|'')*'|[^.:\]']*)\.([$A-Z0-9]+)"
_REFERENCE = re.compile(rf'("[^"]*")|\[{_END}(?::{_END})?\]|([;~])')
_DIGITS = re.compile(r"[-+−(]?[\d.,'\s]*\d\)?|[-−]")


def inspect_ods(archive: zipfile.ZipFile, wants: Callable[[str], bool]) -> dict[str, Findings]:
    walk = _Walk()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = walk.start, walk.end
    parser.CharacterDataHandler = walk.shown.append
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    for found in walk.findings.values():
        found.names = walk.names | found.names
    return {name: found for name, found in walk.findings.items() if wants(name)}


def _as_excel(formula: str) -> str:
    """ "of:=SUM([.A1:.B2];[$Rates.C3])" as "SUM(A1:B2,Rates!C3)"."""

    def rewritten(found: re.Match[str]) -> str:
        text, sheet, first, _, last, separator = found.groups("")
        return text or "," * bool(separator) or f"{sheet}{'!' * bool(sheet)}{first}{':' * bool(last)}{last}"

    return _REFERENCE.sub(rewritten, re.sub(r"^(\w+:)?=", "", formula))


class _Walk:
    """Counts rows and columns, which the file gives only as runs. Calamine loads every sheet at once."""

    def __init__(self) -> None:
        self.findings: dict[str, Findings] = {}
        self.names: dict[str, str] = {}
        self.shown: list[str] = []
        self.name = ""
        self.cell: dict[str, str] = {}
        self.row = self.next_row = self.first = self.column = self.width = self.filled = 0
        self.has_text = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell, self.first, self.has_text = attributes, self.column, False
            self.column += int(attributes.get("table:number-columns-repeated", 1))
        elif tag == "text:p":  # the last one, since a comment comes first
            self.has_text = True
            self.shown.clear()
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            self.name = attributes.get("table:name", "")
            self.findings[self.name] = Findings()
            self.next_row = self.width = self.filled = 0
        elif tag in ("table:named-range", "table:named-expression"):
            meaning = attributes.get("table:expression") or f"[{attributes.get('table:cell-range-address')}]"
            names = self.findings[self.name].names if self.name else self.names
            names[attributes.get("table:name", "").casefold()] = _as_excel(meaning)

    def end(self, tag: str) -> None:
        if tag == "table:table":
            self.name = ""
        elif tag in ("table:table-cell", "table:covered-table-cell") and (
            "table:formula" in self.cell or "office:value-type" in self.cell or "office:value" in self.cell
        ):
            self._note_cell(self.findings[self.name])

    def _note_cell(self, found: Findings) -> None:
        cell, row, first = self.cell, self.row, self.first
        self.width, self.filled = max(self.width, self.column), self.filled + min(self.column - first, 100)
        refuse_oversized(self.name, self.next_row, self.width, self.filled)
        cells = itertools.product(range(row, self.next_row), range(first, self.column))
        shown = "".join(self.shown).strip() if self.has_text else ""
        formula, kind = cell.get("table:formula"), cell.get("office:value-type")
        has_value = self.has_text or kind == "string" or any(key.endswith("value") for key in cell)
        if cell.get("calcext:value-type") == "error":
            found.values |= dict.fromkeys(cells, _ERROR)
        elif formula and not has_value:
            found.values |= dict.fromkeys(cells, NO_STORED_VALUE)
        elif formula and kind == "float" and shown.isalpha() and cell.get("office:value") in ("0", "1"):
            found.values |= dict.fromkeys(cells, cell["office:value"] == "1")  # FALSE, in any language
        elif kind == "percentage" or (kind == "float" and shown.endswith(PERCENT)):
            found.units |= dict.fromkeys(cells, PERCENT if kind == "percentage" else LITERAL_PERCENT)
        elif kind in ("float", "currency") and (
            words := unit_words(_DIGITS.sub(" ", shown)) or unit_words(cell.get("office:currency", ""))
        ):
            found.units |= dict.fromkeys(cells, words)
        if formula:
            size = [int(cell.get(f"table:number-matrix-{way}-spanned", 0)) for way in ("rows", "columns")]
            if all(size):
                found.add_array(_as_excel(formula), (row, first, row + size[0] - 1, first + size[1] - 1))
            else:
                repeats = itertools.product(range(row, self.next_row), range(first, self.column))
                found.formulas |= dict.fromkeys(repeats, Formula(_as_excel(formula)))
        rows, columns = (int(cell.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if rows * columns > 1:
            found.merged.append((row, first, row + rows - 1, first + columns - 1))
