"""Reading what the terminal and a workbook say of a front."""

import openpyxl
from support.command import flat

from freightfront.report.terminal.front import front_lines


def printed(front, **options):
    return flat("\n".join(front_lines(front, 120, **options)))


def sheets(front, folder):
    front.save(path := folder / "front.xlsx")
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
