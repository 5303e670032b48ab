"""Cells from .xlsx, .ods and .xls files."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import IO

from ....model.errors import InputError
from .budget import MOST_PACKING, MemoryBudget
from .formats import span_since_1904, with_unit
from .ods import inspect_ods
from .sheet import Findings, Sheet, workbook_sheet
from .xlsx import inspect_xlsx

MOST_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 1_000_000_000


def workbook_sheets(path: Path, wants: Callable[[str], bool], budget: MemoryBudget) -> list[Sheet]:
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"the file is over {MOST_BYTES // 10**6} MB, which is too large to read.")
    budget.add_file(path.stat().st_size)
    with path.open("rb") as file:
        zipped = file.read(2) == b"PK"
    try:
        if zipped:
            return _zipped_sheets(path, wants, budget)
        from .xls import xls_sheets

        return xls_sheets(path.read_bytes(), wants, budget)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(
            f"the workbook is damaged, or locked by a password ({str(error)[:80]!r}). "
            "Open it in a spreadsheet program and save it again, without a password."
        ) from None


def _zipped_sheets(path: Path, wants: Callable[[str], bool], budget: MemoryBudget) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    mended: dict[str, bytes] = {}
    with zipfile.ZipFile(path) as archive:
        _refuse_bomb(archive)
        is_ods = "content.xml" in archive.namelist()
        findings = (
            inspect_ods(archive, wants, budget) if is_ods else inspect_xlsx(archive, wants, mended, budget)
        )
        source = _copy(archive, mended) if mended else path.open("rb")
    sheets = []
    with source, CalamineWorkbook.from_filelike(source) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.name in findings:
                rows = book.get_sheet_by_name(about.name, load_merged_cells=False).to_python(
                    skip_empty_area=False
                )
                if not is_ods:  # which is loaded whole, and so was counted before
                    budget.spend(cells=sum(map(len, rows)), rows=len(rows))
                sheets.append(workbook_sheet(about.name, rows, about.visible != SheetVisibleEnum.Visible))
                _complete(sheets[-1], findings[about.name], budget)
    return sheets


def _refuse_bomb(archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    unpacked = sum(part.file_size for part in parts)
    packed = sum(part.compress_size for part in parts)
    if unpacked > MOST_UNPACKED_BYTES or unpacked > max(20_000_000, MOST_PACKING * packed):
        raise InputError(
            f"the workbook unpacks to {unpacked // 10**6:,} MB, which is too large to read. "
            "Copy the tables into a new workbook, or save them as .csv files."
        )


def _copy(archive: zipfile.ZipFile, mended: dict[str, bytes]) -> IO[bytes]:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in archive.namelist():
            target.writestr(name, mended.get(name) or archive.read(name))
    copy.seek(0)
    return copy


def _complete(sheet: Sheet, found: Findings, budget: MemoryBudget) -> None:
    if found.counts_from_1904:
        sheet.rows = [list(map(span_since_1904, row)) for row in sheet.rows]
    for (row, column), words in found.units.items():
        if row < len(sheet.rows) and column < len(cells := sheet.rows[row]):
            cells[column] = with_unit(cells[column], words)
    for (row, column), value in found.values.items():
        sheet.put(row, column, value)
    sheet.formulas = found.formulas
    sheet.names = found.names
    sheet.spread(found.merged, budget)
