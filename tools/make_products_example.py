"""Remake examples/products.xlsx: a maker of building materials chooses its warehouses and their sizes.

The firm and its figures are made up. The coordinates are those of the towns, to about a kilometre.
"""

from collections import Counter
from pathlib import Path

from make_example import write

TARGET = Path(__file__).resolve().parents[1] / "examples/products.xlsx"

PRODUCTS = ("Cement", "Mortar", "Plaster", "Adhesive")
PLANTS = [
    ("Beckum", 2000, 51.76, 8.04),
    ("Bernburg", 1700, 51.79, 11.74),
    ("Ulm", 1500, 48.40, 9.99),
    ("Linz", 1100, 48.31, 14.29),
]
# Each with its own supply, its cost for a tonne, and the cost of running its line.
MADE = [
    ("Beckum", "Cement", None, 78, None),
    ("Beckum", "Mortar", 600, 96, 2500),
    ("Bernburg", "Cement", None, 74, None),
    ("Bernburg", "Plaster", 700, 112, 3000),
    ("Ulm", "Mortar", 800, 93, 2500),
    ("Ulm", "Plaster", 400, 118, 3000),
    ("Ulm", "Adhesive", 400, 240, 4000),
    ("Linz", "Cement", None, 81, None),
    ("Linz", "Adhesive", 250, 228, 4000),
]
# Each with its cost for a tonne, its coordinates, and a factor for its rent and wages.
WAREHOUSES = [
    ("Soltau", 6.0, 52.99, 9.84, 0.9),
    ("Potsdam", 6.5, 52.39, 13.06, 1.0),
    ("Neuss", 7.5, 51.20, 6.69, 1.2),
    ("Bad Hersfeld", 6.0, 50.87, 9.71, 0.9),
    ("Bruchsal", 7.0, 49.12, 8.60, 1.1),
    ("Landshut", 7.0, 48.54, 12.15, 1.1),
    ("St. Pölten", 6.5, 48.20, 15.63, 1.0),
]
SIZES = [("Small", 700, 15000), ("Medium", 1400, 19000), ("Large", 2600, 25000)]
# Each with its coordinates, the warehouse that serves it today, and its demand for each product.
CUSTOMERS = [
    ("Aachen", 50.78, 6.08, "Neuss", 40, 18, 0, 6),
    ("Augsburg", 48.37, 10.90, "Landshut", 52, 24, 14, 8),
    ("Berlin", 52.52, 13.40, "Bad Hersfeld", 190, 85, 64, 32),
    ("Bielefeld", 52.02, 8.53, "Neuss", 48, 20, 15, 0),
    ("Bremen", 53.08, 8.80, "Neuss", 66, 30, 18, 9),
    ("Cologne", 50.94, 6.96, "Neuss", 112, 52, 36, 18),
    ("Dortmund", 51.51, 7.47, "Neuss", 84, 38, 25, 12),
    ("Dresden", 51.05, 13.74, "Bad Hersfeld", 62, 28, 22, 10),
    ("Erfurt", 50.98, 11.03, "Bad Hersfeld", 34, 15, 12, 0),
    ("Essen", 51.46, 7.01, "Neuss", 78, 35, 0, 11),
    ("Frankfurt", 50.11, 8.68, "Bad Hersfeld", 105, 48, 38, 20),
    ("Freiburg", 48.00, 7.84, "Bad Hersfeld", 32, 16, 11, 6),
    ("Graz", 47.07, 15.44, "Landshut", 54, 26, 17, 9),
    ("Hamburg", 53.55, 9.99, "Bad Hersfeld", 150, 66, 45, 24),
    ("Hanover", 52.37, 9.74, "Bad Hersfeld", 70, 32, 21, 10),
    ("Innsbruck", 47.27, 11.39, "Landshut", 28, 14, 0, 5),
    ("Karlsruhe", 49.01, 8.40, "Bad Hersfeld", 44, 21, 15, 8),
    ("Kassel", 51.31, 9.48, "Bad Hersfeld", 30, 13, 9, 0),
    ("Kiel", 54.32, 10.14, "Bad Hersfeld", 31, 14, 8, 4),
    ("Klagenfurt", 46.62, 14.31, "Landshut", 20, 9, 6, 0),
    ("Koblenz", 50.36, 7.59, "Neuss", 24, 11, 7, 4),
    ("Leipzig", 51.34, 12.37, "Bad Hersfeld", 74, 33, 26, 12),
    ("Magdeburg", 52.13, 11.63, "Bad Hersfeld", 0, 16, 10, 5),
    ("Mannheim", 49.49, 8.47, "Bad Hersfeld", 56, 25, 18, 9),
    ("Munich", 48.14, 11.58, "Landshut", 160, 74, 55, 30),
    ("Münster", 51.96, 7.63, "Neuss", 0, 22, 14, 7),
    ("Nuremberg", 49.45, 11.08, "Landshut", 72, 34, 23, 12),
    ("Passau", 48.57, 13.43, "Landshut", 16, 8, 0, 3),
    ("Regensburg", 49.01, 12.10, "Landshut", 33, 15, 11, 5),
    ("Rostock", 54.09, 12.14, "Bad Hersfeld", 27, 12, 8, 0),
    ("Saarbrücken", 49.23, 7.00, "Neuss", 29, 13, 9, 4),
    ("Salzburg", 47.81, 13.04, "Landshut", 36, 17, 12, 7),
    ("Stuttgart", 48.78, 9.18, "Landshut", 98, 46, 33, 17),
    ("Vienna", 48.21, 16.37, "Landshut", 170, 72, 52, 28),
    ("Würzburg", 49.79, 9.95, "Bad Hersfeld", 26, 12, 8, 4),
]
# The plant from which each of today's warehouses gets each product.
SOURCES = {
    "Neuss": ("Beckum", "Beckum", "Bernburg", "Linz"),
    "Bad Hersfeld": ("Bernburg", "Ulm", "Bernburg", "Ulm"),
    "Landshut": ("Linz", "Beckum", "Ulm", "Linz"),
}

DELIVERED = [
    (warehouse, customer, product, amount)
    for customer, _, _, warehouse, *amounts in CUSTOMERS
    for product, amount in zip(PRODUCTS, amounts, strict=True)
    if amount
]


def inbound() -> list[tuple[str, str, str, int]]:
    totals: Counter[tuple[str, str, str]] = Counter()
    for warehouse, _, product, amount in DELIVERED:
        totals[SOURCES[warehouse][PRODUCTS.index(product)], warehouse, product] += amount
    return [(*line, amount) for line, amount in sorted(totals.items())]


SHEETS = {
    "Read me": [
        ("One month of a maker of building materials",),
        ("The firm and all of its figures are invented. The towns are real.",),
        ("Full trucks go from the plants to the warehouses, and part loads go on to the customers.",),
        ("The study asks which warehouses to rent, in which sizes, and what faster delivery costs.",),
    ],
    "Products": [("Product",), *((product,) for product in PRODUCTS)],
    "Plants": [("Plant", "Supply (t)", "Latitude", "Longitude"), *PLANTS],
    "Supply by product": [
        ("Plant", "Product", "Supply (t)", "Production cost (€/t)", "Fixed cost (€)"),
        *MADE,
    ],
    "Warehouses": [
        ("Warehouse", "Handling cost (€/t)", "Latitude", "Longitude"),
        *(row[:4] for row in WAREHOUSES),
    ],
    "Sizes": [
        ("Site", "Size", "Capacity (t)", "Charge (€)"),
        *((row[0], name, most, round(rent * row[4])) for row in WAREHOUSES for name, most, rent in SIZES),
    ],
    "Depots by product": [
        ("Warehouse", "Product", "Handling cost (€/t)", "Note"),
        *((row[0], "Adhesive", 4, "Stored free of frost") for row in WAREHOUSES),
    ],
    "Customers": [("Customer", "Latitude", "Longitude"), *(row[:3] for row in CUSTOMERS)],
    "Demand by product": [("Customer", "Product", "Demand (t)"), *(line[1:] for line in DELIVERED)],
    "Modes": [
        (
            "Mode",
            "Legs",
            "Cost per load-km (€)",
            "Charge per load (€)",
            "Load size (t)",
            "Cost per tonne-km (€)",
            "Unit cost (€/t)",
            "Speed (km/h)",
            "Extra time (h)",
        ),
        ("full truck", "to depots", 1.3, 110, 24, None, None, 65, 1),
        ("part load", "from depots", None, None, None, 0.08, 9, 60, 1),
    ],
    "Settings": [("Setting", "Value"), ("Service level", "95%")],
    "Limits": [
        ("Limit", "Table", "Name", "Per", "Weights", "At most"),
        ("Mixer hours", "Origins", "Beckum; Ulm", "Name", "Mortar: 0.2; Plaster: 0.25; Adhesive: 0.5", 215),
    ],
    "Today": [("From", "To", "Product", "Tonnes"), *inbound(), *DELIVERED],
    "Scenarios": [
        ("Scenario", "Name", "Product", "What", "Change by", "Set to"),
        ("Mortar demand +10%", None, "Mortar", "Demand", "+10%", None),
        ("No plaster from Ulm", "Ulm", "Plaster", "Closed", None, "yes"),
    ],
}

if __name__ == "__main__":
    write(TARGET, SHEETS)
