"""A seeded generator: one known problem, drawn in many layouts, spellings and file types."""

import csv
import datetime

import freightfront as ff

NAMES = [
    (["Malmö", "Zürich", "Porto", "Le Havre"], ["Lyon", "Graz", "Köln", "San Remo", "Bari"]),
    ([f"Plant {k}" for k in "ABCD"], [f"Warehouse {k}" for k in range(1, 6)]),
    ([f"Supply {k}" for k in range(1, 5)], [f"Demand {k}" for k in range(1, 6)]),
    (["A", "M", "C", "H"], ["W", "X", "Y", "Z", "T"]),
    (["Stockholm", "Total", "Cost Cutter", "3M"], ["Acme Supply", "Time Square", "Price", "Orly", "Bath"]),
    (["101", "102", "205", "310"], ["7001", "7002", "7010", "8000", "8100"]),
]
SUPPLY = ["Supply", "Capacity", "STOCK", "Availability", "Provision", "Supply (t)", "Angebot"]
DEMAND = ["Demand", "requirement", "Orders", "Weekly demand", "Demand (t)", "Bedarf"]
TITLES = {
    "unit_cost": ["Unit cost", "Cost per pallet", "Freight rates", "Shipping costs (€/t)"],
    "time": ["Time", "Transit time (h)", "Lead time", "Hours"],
    "route_charge": ["Fixed cost", "Route charge", "Fixed charges"],
}


class Hours(float):
    pass


class Money(float):
    pass


class Case:
    def __init__(self, rng):
        self.rng = rng
        origins, destinations = rng.choice(NAMES)
        self.origins, self.destinations = origins[: rng.randint(3, 4)], destinations[: rng.randint(3, 5)]
        self.supply = {name: rng.randrange(900, 2600, 10) for name in self.origins}
        self.demand = {name: rng.randrange(300, 800, 10) for name in self.destinations}
        self.pairs = [(o, d) for o in self.origins for d in self.destinations]
        self.closed = set(rng.sample(self.pairs[1:], rng.randint(0, 2)))
        draw = {
            "unit_cost": lambda: Money(rng.randint(1, 40) + rng.choice([0.25, 0.5])),
            "time": lambda: Hours(rng.randint(4, 160) / 4),
            "route_charge": lambda: rng.randint(50, 400),
        }
        keys = ["unit_cost", *rng.sample(["time", "route_charge"], rng.randint(0, 2))]
        self.fields = {key: {pair: draw[key]() for pair in self.pairs} for key in keys}
        self.fixed = {name: rng.randint(100, 900) for name in self.origins} if rng.random() < 0.3 else {}
        self.flow = rng.choice([None, None, 700])
        self.labels = rng.choice(SUPPLY), rng.choice(DEMAND)

    def problem(self, origins, destinations):
        return ff.Problem(
            origins=origins,
            destinations=destinations,
            supply=self.supply,
            demand=self.demand,
            routes=[
                {"origin": o, "destination": d} | {key: own[o, d] for key, own in self.fields.items()}
                for o, d in self.pairs
                if (o, d) not in self.closed
            ],
            origin_steps={name: [{"above": 0, "charge": cost}] for name, cost in self.fixed.items()},
            total_flow=self.flow,
        )

    def cell(self, key, pair):
        return (
            self.rng.choice(["-", "x", "M", "n/a", None]) if pair in self.closed else self.fields[key][pair]
        )

    def title(self, key):
        return self.rng.choice(TITLES[key])

    def matrix(self, key, shuffled=False):
        rows, columns = (
            self.rng.sample(names, len(names)) if shuffled else names
            for names in (self.origins, self.destinations)
        )
        return [[None, *columns]] + [[o, *(self.cell(key, (o, d)) for d in columns)] for o in rows]

    def other_matrices(self):
        return [(self.title(key), self.matrix(key, True)) for key in list(self.fields)[1:]]

    def place_tables(self):
        plants = [["Plant", self.labels[0], *["Fixed cost"] * bool(self.fixed)]]
        plants += [[o, self.supply[o], *([self.fixed[o]] if self.fixed else [])] for o in self.origins]
        return [
            ("Plants", plants),
            ("Customers", [["Customer", self.labels[1]], *map(list, self.demand.items())]),
        ]

    def lanes(self):
        rows = [[*self.rng.choice([("From", "To"), ("Origin", "Destination"), ("Plant", "Customer")])]]
        rows[0] += map(self.title, self.fields)
        return rows + [[*pair, *(self.cell(key, pair) for key in self.fields)] for pair in self.pairs]


def tableau(case):
    rng, rows = case.rng, case.matrix("unit_cost")
    rows[0][0] = rng.choice([None, "From/To"])
    at = rng.choice([1, len(rows[0])])
    demand = [case.labels[1], *case.demand.values()]
    rows.insert(rng.choice([1, len(rows)]), demand)
    for row in rows:
        row.insert(at, case.labels[0] if row is rows[0] else case.supply.get(row[0]))
        if case.fixed:
            row.append("Fixed cost" if row is rows[0] else case.fixed.get(row[0]))
    rows = [list(line) for line in zip(*rows, strict=True)] if rng.random() < 0.4 else rows
    return [(case.title("unit_cost"), rows), *case.other_matrices()]


def matrices(case):
    return [
        (case.title("unit_cost"), case.matrix("unit_cost", True)),
        *case.other_matrices(),
        *case.place_tables(),
    ]


def solver_model(case):
    rows = [[None, *case.destinations, "Total sent", None, case.labels[0]]]
    rows += [[o, *[0] * len(case.destinations), 0, "<=", case.supply[o]] for o in case.origins]
    rows += [["Total received", *[0] * len(case.demand)], [None, *["="] * len(case.demand)]]
    rows += [[case.labels[1], *case.demand.values()]]
    fixed = [("Plants", [["Plant", "Fixed cost"], *map(list, case.fixed.items())])] * bool(case.fixed)
    return [
        (case.title("unit_cost"), case.matrix("unit_cost")),
        ("Shipments", rows),
        *case.other_matrices(),
        *fixed,
    ]


def lane_list(case):
    plants, customers = case.place_tables()
    if case.rng.random() < 0.5:
        customers[1].append(["Total", sum(case.demand.values())])
    return [("Lanes", case.lanes()), plants, customers]


def long_table(case):
    head, *rows = case.lanes()
    head += [*case.labels, *["Plant fixed cost"] * bool(case.fixed)]
    for row in rows:
        row += [case.supply[row[0]], case.demand[row[1]], *([case.fixed[row[0]]] if case.fixed else [])]
    return [("Lanes", [head, *rows])]


LAYOUTS = [tableau, matrices, solver_model, lane_list, long_table]


def arrange(rng, tables, how):
    """Sheets by name: the tables stacked, side by side, or one on each."""
    if how == "sheets":
        return {title.replace("/", " per "): rows for title, rows in tables}
    top, left = rng.randint(0, 3), rng.randint(0, 2)
    cells = {(0, 0): "Plan for week 14"} if top > 1 else {}
    for title, rows in tables:
        rows = [[title], *[[]] * (rng.random() < 0.2), *rows]
        if how == "stacked" and len(rows) > 5 and rng.random() < 0.2:
            rows.insert(4, [])
        cells |= {(top + r, left + c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}
        if how == "stacked":
            top += len(rows) + rng.randint(0, 2)
        else:
            left += max(map(len, rows)) + rng.randint(1, 2)
    height, width = (1 + max(at[k] for at in cells) for k in (0, 1))
    return {"Sheet1": [[cells.get((r, c)) for c in range(width)] for r in range(height)]}


def write_text(path, rows, rng=None, separator=",", comma=False):
    dressed, clock = (rng.random() < 0.4, rng.random() < 0.4) if rng else (False, False)

    def spelled(cell):
        if isinstance(cell, Hours) and clock:
            return f"{int(cell)}:{round(cell % 1 * 60):02}"
        if not isinstance(cell, int | float):
            return f" {cell} " if dressed and cell else cell
        text = f"{cell:,}" if dressed else str(cell)
        text = text.translate(str.maketrans(",.", ".,")) if comma else text
        return f"{text} €" if dressed and isinstance(cell, Money) else text

    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]) if rng else "utf-8"
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(map(spelled, row) for row in rows)


def write_xlsx(path, sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([datetime.timedelta(hours=c) if isinstance(c, Hours) else c for c in row])
    book.save(path)


def write_xls(path, sheets):
    import xlwt

    book, clock = xlwt.Workbook(), xlwt.easyxf(num_format_str="[h]:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, *((cell / 24, clock) if isinstance(cell, Hours) else (cell,)))
    book.save(path)


def write_ods(path, sheets):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                kind = {"valuetype": "string"} if isinstance(cell, str) else {}
                if isinstance(cell, Hours):
                    kind = {
                        "valuetype": "time",
                        "timevalue": f"PT{int(cell):02}H{round(cell % 1 * 60):02}M00S",
                    }
                elif isinstance(cell, int | float):
                    kind = {"valuetype": "float", "value": cell}
                line.addElement(element := table.TableCell(**kind))
                element.addElement(text.P(text=cell if isinstance(cell, str) else ""))
    book.save(str(path))


def draw(rng, folder):
    """A case, and the path of a file or folder that holds it."""
    case = Case(rng)
    tables = rng.choice(LAYOUTS)(case) + [("Settings", [["Total flow", case.flow]])] * bool(case.flow)
    return case, save(rng, tables, folder)


def save(rng, tables, folder):
    """Titled tables as a file or a folder of some type. Returns its path."""
    kind = rng.choice(["xlsx", "xls", "ods", "csv", "csv", "tsv", "txt", "folder"])
    writer = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}.get(kind)
    how = "sheets" if kind == "folder" else rng.choice(["stacked", "beside", *["sheets"] * bool(writer)])
    sheets = arrange(rng, tables, how)
    path = folder / f"case.{kind}"
    separator = "\t" if kind in ("tsv", "txt") else rng.choice(",;")
    comma = separator != "," and rng.random() < 0.5
    if writer:
        writer(path, sheets)
    elif kind == "folder":
        path.mkdir()
        for name, rows in sheets.items():
            write_text(path / f"{name}.csv", rows, rng, separator, comma)
    else:
        write_text(path, sheets["Sheet1"], rng, separator, comma)
    return path


def draw_bare(rng):
    """A problem, and its numbers with no label. The totals differ, so they do not show the amounts."""
    m, n = rng.randint(2, 5), rng.randint(2, 5)
    most_cost, most_amount = rng.choice([9, 20, 100]), rng.choice([30, 100, 500])
    supply, demand = ([rng.randint(most_amount // 5, most_amount) for _ in range(k)] for k in (m, n))
    supply[0] += sum(supply) == sum(demand)
    costs = [[rng.randint(1, most_cost) for _ in range(n)] for _ in range(m)]
    lines = rng.choice(
        [
            [supply, demand, *costs],
            [*costs, supply, demand],
            [supply, *costs, demand],
            [*([*row, own] for row, own in zip(costs, supply, strict=True)), demand],
            [demand, *([own, *row] for row, own in zip(costs, supply, strict=True))],
        ]
    )
    text = "".join(" ".join(map(str, line)) + "\n" for line in [[m, n]] * (rng.random() < 0.5) + lines)
    return ff.Problem(supply=supply, demand=demand, unit_cost=costs), text
