"""Remake examples/europe.xlsx: four plants and thirty customers, with modes, today's plan and scenarios.

The firm and its figures are made up. The coordinates are those of the towns, to about a kilometre.
"""

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

TARGET = Path(__file__).resolve().parents[1] / "examples/europe.xlsx"

PLANTS = [
    ("Antwerp", 900, 41.5, 9000, 51.22, 4.40),
    ("Lyon", 700, 43.0, 7000, 45.76, 4.84),
    ("Leipzig", 800, 39.8, 8000, 51.34, 12.37),
    ("Verona", 600, 44.2, 6500, 45.44, 10.99),
]
# Each with its demand, its coordinates, and the plant that serves it today.
CUSTOMERS = [
    ("Amsterdam", 96, 52.37, 4.90, "Antwerp"),
    ("Barcelona", 118.5, 41.39, 2.17, "Lyon"),
    ("Berlin", 142, 52.52, 13.40, "Leipzig"),
    ("Bologna", 44, 44.49, 11.34, "Verona"),
    ("Bordeaux", 61.5, 44.84, -0.58, "Antwerp"),
    ("Bremen", 38, 53.08, 8.80, "Antwerp"),
    ("Brussels", 71, 50.85, 4.35, "Antwerp"),
    ("Budapest", 66, 47.50, 19.04, "Leipzig"),
    ("Cologne", 88, 50.94, 6.96, "Antwerp"),
    ("Frankfurt", 93.5, 50.11, 8.68, "Leipzig"),
    ("Geneva", 23, 46.20, 6.14, "Lyon"),
    ("Graz", 21.5, 47.07, 15.44, "Leipzig"),
    ("Hamburg", 110, 53.55, 9.99, "Antwerp"),
    ("Kraków", 47, 50.06, 19.94, "Leipzig"),
    ("Lille", 52, 50.63, 3.06, "Antwerp"),
    ("Ljubljana", 19, 46.06, 14.51, "Verona"),
    ("Marseille", 74, 43.30, 5.37, "Lyon"),
    ("Milan", 165, 45.46, 9.19, "Verona"),
    ("Munich", 121, 48.14, 11.58, "Leipzig"),
    ("Nantes", 45.5, 47.22, -1.55, "Antwerp"),
    ("Paris", 236, 48.86, 2.35, "Antwerp"),
    ("Poznań", 40, 52.41, 16.93, "Leipzig"),
    ("Prague", 69, 50.08, 14.44, "Leipzig"),
    ("Rome", 131, 41.90, 12.50, "Verona"),
    ("Strasbourg", 35, 48.57, 7.75, "Antwerp"),
    ("Stuttgart", 70.5, 48.78, 9.18, "Lyon"),
    ("Toulouse", 58, 43.60, 1.44, "Lyon"),
    ("Turin", 67, 45.07, 7.69, "Lyon"),
    ("Vienna", 92, 48.21, 16.37, "Leipzig"),
    ("Zürich", 48, 47.38, 8.54, "Verona"),
]
SHEETS = {
    "Plants": [
        ("Plant", "Supply (t)", "Production cost (€/t)", "Fixed cost (€)", "Latitude", "Longitude"),
        *PLANTS,
    ],
    "Customers": [("Customer", "Demand (t)", "Latitude", "Longitude"), *(row[:4] for row in CUSTOMERS)],
    "Modes": [
        (
            "Mode",
            "Cost per load-km (€)",
            "Charge per load (€)",
            "Load size (t)",
            "Speed (km/h)",
            "Extra time (h)",
            "Detour",
        ),
        ("truck", 1.32, 120, 24, 62, 2, 1.25),
        ("rail", 1.45, 640, 60, 45, 14, 1.3),
    ],
    "Routes": [
        ("From", "To", "Mode", "Unit cost (€/t)", "Charge per load (€)", "Load size (t)", "Time (h)"),
        ("Antwerp", "Paris", "truck", 0, 540, 24, 7),
        ("Leipzig", "Berlin", "truck", 0, 335, 24, 4.5),
    ],
    "Today": [
        ("From", "To", "Mode", "Tonnes"),
        *((row[4], row[0], "truck", row[1] - 0.5 * (row[0] == "Rome")) for row in CUSTOMERS),
    ],
    "Scenarios": [
        ("Scenario", "Change"),
        ("Close Verona", "close Verona"),
        ("Growth", "demand +10%"),
        ("Both", "close Verona"),
        ("Both", "demand +10%"),
    ],
}


def write(target: Path, sheets: Mapping[str, Sequence[Sequence[Any]]]) -> None:
    with xlsxwriter.Workbook(target) as book:
        book.set_properties({"created": datetime.datetime(2026, 1, 1)})
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, (heading, *rows) in sheets.items():
            sheet = book.add_worksheet(name)
            for k, column in enumerate(zip(heading, *rows, strict=True)):
                sheet.set_column(k, k, max(21, *(len(str(cell)) for cell in column)))
            sheet.write_row(0, 0, heading, bold)
            for k, row in enumerate(rows, 1):
                sheet.write_row(k, 0, row)


if __name__ == "__main__":
    write(TARGET, SHEETS)
