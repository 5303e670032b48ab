"""Cells from .xlsx, .ods and .xls files."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ....model.errors import InputError
from .inspection import inspect_ods, inspect_xlsx, refuse_bomb
from .sheet import NO_STORED_VALUE, Sheet, error_value, refuse_oversized

MOST_BYTES = 500_000_000
_DEFAULT_NAME = re.compile(r"(sheet|tabelle|feuil|feuille|hoja|foglio|blad|planilha|лист|table)\s*\d*", re.I)


def workbook_sheets(path: Path, wants: Callable[[str], bool]) -> list[Sheet]:
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"the file is over {MOST_BYTES // 10**6} MB, which is too large to read.")
    with path.open("rb") as file:
        zipped = file.read(2) == b"PK"
    try:
        return _zipped_sheets(path, wants) if zipped else _binary_sheets(path, wants)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(
            f"the workbook is damaged, or locked by a password ({str(error)[:80]!r}). "
            "Open it in a spreadsheet program and save it again, without a password."
        ) from None


def _sheet(name: str, rows: list[list[Any]], hidden: bool) -> Sheet:
    return Sheet(name, "" if _DEFAULT_NAME.fullmatch(name) else name, rows, hidden=hidden)


def _zipped_sheets(path: Path, wants: Callable[[str], bool]) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with zipfile.ZipFile(path) as archive:
        refuse_bomb(archive)
        is_ods = "content.xml" in archive.namelist()
        findings = inspect_ods(archive, wants) if is_ods else inspect_xlsx(archive, wants)
    sheets = []
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.name in findings:
                rows = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
                sheet = _sheet(about.name, rows, about.visible != SheetVisibleEnum.Visible)
                for (row, column), fault in findings[about.name].faults.items():
                    sheet.put(row, column, fault)
                sheet.spread(findings[about.name].merged)
                sheets.append(sheet)
    return sheets


def _binary_sheets(path: Path, wants: Callable[[str], bool]) -> list[Sheet]:
    """xlrd reads these, because calamine gives their error cells as empty ones."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=path.read_bytes(), formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return error_value(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            pattern = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
            is_date = (
                re.search("[dy]", re.sub(r'\[\$.*?\]|".*?"|\\.', "", pattern), re.I) and cell.value > 366
            )
            return f"a date (day {cell.value:g})" if is_date else datetime.timedelta(days=cell.value)
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
            return NO_STORED_VALUE
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    sheets = []
    for source in book.sheets():
        if wants(source.name):
            rows = [[value(cell) for cell in row] for row in source.get_rows()]
            for row in rows:
                while row and row[-1] == "":
                    row.pop()
            while rows and not rows[-1]:
                rows.pop()
            refuse_oversized(source.name, len(rows), max(map(len, rows), default=0), sum(map(len, rows)))
            sheet = _sheet(source.name, rows, bool(source.visibility))
            sheet.spread((top, left, end - 1, past - 1) for top, end, left, past in source.merged_cells)
            sheets.append(sheet)
    return sheets
