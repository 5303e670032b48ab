import csv
import io

import openpyxl
import pytest
from support.fronts import HOSTILE

import freightfront as ff
from freightfront.report import cells


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("=1+1", "'=1+1"),
        ("  @cmd", "'  @cmd"),
        ("＋1", "'＋1"),
        (" " * 100 + "=1", "'" + " " * 100 + "=1"),
        ("a;=1+1", "a;'=1+1"),
        ("a\n-1", "a\n'-1"),
        ("red\x1b[31m", "red\\x1b[31m"),
        ("Stoke-on-Trent; A+B", "Stoke-on-Trent; A+B"),
    ],
)
def test_csv_text_is_never_a_formula(text, written):
    assert cells.csv_text(text) == written


def test_csv_numbers_stay_numbers_and_the_file_stays_open():
    file = io.BytesIO()
    cells.write_csv(file, [[-5.0, 0.25, None, "-5", 'a,"b"']])
    assert list(csv.reader(io.StringIO(file.getvalue().decode()))) == [["-5", "0.25", "", "'-5", 'a,"b"']]


@pytest.mark.parametrize(("name", "marked"), [("Bern", False), ("Zürich", True)])
def test_csv_has_a_byte_order_mark_only_where_excel_needs_one(name, marked):
    file = io.BytesIO()
    cells.write_csv(file, [[name]], [name])
    assert file.getvalue().startswith(b"\xef\xbb\xbf") == marked


def written_row(values, **options):
    file = io.BytesIO()
    with cells.new_workbook(file, **options) as book:
        cells.write_row(book.add_worksheet(), 0, values)
    return openpyxl.load_workbook(file).active[1]


@pytest.mark.parametrize("row_by_row", [False, True])
def test_workbook_text_stays_text(row_by_row):
    names = [name for name in HOSTILE if name.isprintable()] + ["007", "mailto:a@example.org"]
    row = written_row(names, row_by_row=row_by_row)
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in row] == [(n, "s", None) for n in names]


def test_text_too_long_for_a_cell_is_cut_with_a_mark_and_a_warning(caplog):
    whole, cut = written_row(["x" * 32_767, "🚚" * 16_384])
    assert len(whole.value) == 32_767
    assert cut.value.endswith("[cut: 16,384 characters in all]")
    assert "too long" in caplog.text


@pytest.mark.parametrize(("row", "column"), [(1_048_576, 0), (0, 16_384)])
def test_a_cell_off_the_sheet_is_refused(row, column):
    with pytest.raises(ff.InputError, match="Excel allows"), cells.new_workbook(io.BytesIO()) as book:
        cells.write_cell(book.add_worksheet(), row, column, 1)
