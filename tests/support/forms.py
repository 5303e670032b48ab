"""The template, as a planner fills it in."""

import openpyxl

from freightfront.report.workbooks import template


def filled_template(folder, cells=(), has_products=False, **lines):
    """`cells` are by address, and a pair is a value with its number format. `lines` go under a sheet's
    headings, each as a list or by heading."""
    path = folder / "filled.xlsx"
    with path.open("wb") as file:
        template.write(file, has_products=has_products)
    book = openpyxl.load_workbook(path)
    for address, typed in dict(cells).items():
        title, _, name = address.partition("!")
        cell = book[title][name]
        cell.value, cell.number_format = typed if isinstance(typed, tuple) else (typed, "General")
    for title, listed in lines.items():
        sheet = book[title]
        sheet.delete_rows(2, sheet.max_row)
        headings = [cell.value for cell in sheet[1]]
        for row, line in enumerate(listed, 2):
            values = map(line.get, headings) if isinstance(line, dict) else line
            for column, value in enumerate(values, 1):
                sheet.cell(row, column, value)
    book.save(path)
    return path
