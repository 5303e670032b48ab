"""A seeded generator: a problem with any of the terms, drawn in the shapes that planners keep."""

import numpy as np

import freightfront as ff
from freightfront.model.problem import instance_of

from .sheets import Hours, Money, save

NAMES = [
    (["Malmö", "Zürich", "Porto"], ["Metz", "Ulm"], ["Lyon", "Graz", "Köln", "Bari"]),
    (["Plant A", "Plant B", "Plant C"], ["DC 1", "DC 2"], ["Store 1", "Store 2", "Store 3", "Store 4"]),
    (["P1", "P2", "P3"], ["W1", "W2"], ["C1", "C2", "C3", "C4"]),
    (["101", "102", "103"], ["501", "502"], ["7001", "7002", "7010", "8000"]),
    (["Lyon", "Gent", "Linz"], ["Crewe", "Luton"], ["Lyon", "Caen", "Linz", "Kiel"]),
]
HEADINGS = {
    "origins": ["Plant", "Origin", "Factory", "Supplier"],
    "depots": ["Depot", "Warehouse", "DC", "Hub"],
    "destinations": ["Customer", "Destination", "Store"],
    "supply": ["Supply", "Capacity", "Stock"],
    "capacity": ["Capacity", "Throughput", "Max throughput"],
    "demand": ["Demand", "Orders"],
    "origins unit_cost": ["Production cost", "Unit cost", "Purchase price", "Variable cost"],
    "depots unit_cost": ["Handling cost", "Handling cost per unit", "Unit cost"],
    "unit_cost": ["Cost", "Unit cost", "Freight rate", "Cost per pallet"],
    "fixed": ["Fixed cost", "Opening cost"],
    "time": ["Time", "Transit time (h)", "Lead time"],
    "route_charge": ["Route charge", "Cost per truck"],
    "load_size": ["Load size", "Pallets per truck"],
    "route_capacity": ["Lane capacity", "Route capacity"],
    "minimum_charge": ["Min charge", "Minimum charge", "Minimum fee"],
    "minimum_lot": ["Minimum lot", "MOQ", "Min batch", "Minimum order"],
    "at_least": ["At least", "Committed volume", "Commitment"],
    "shortage_cost": ["Shortage cost", "Penalty per unit short", "Lost sales cost"],
    "deadline": ["Deadline", "Deadline (h)", "Due within"],
    "single_source": ["Single source", "Single sourced?", "Sole source"],
    "keep_open": ["Keep open", "Must stay open"],
    "closed": ["Closed", "Active", "Enabled", "Status", "Blocked"],
    "latitude": ["Latitude", "Lat"],
    "longitude": ["Longitude", "Lon", "Lng"],
    "discount": ["Discount", "Discount type"],
    "mode": ["Mode"],
}
BREAKS = (20, 50)
BANDS = [("<20", "20+", "50+"), ("0-19", "20-49", "50+"), ("Under 20", "From 20", "From 50")]


def stated(problem):
    """All that a problem states, whatever the order of its places."""
    instance = instance_of(problem)
    names = {table: places.names for table, places in instance.places.items()}
    names["routes"] = [instance.route_key(k) for k in range(len(instance.routes))]
    facts = {(table, name): {} for table, own in names.items() for name in own}
    for table, terms in instance.terms.items():
        for term in terms:
            for row in terms.rows_with(term.key):
                facts[table, names[table][row]][term.key] = terms.listed(term.key, np.array([row]))[0]
    return facts, dict(instance.most_sites), problem.total_flow


class Network:
    def __init__(self, rng, plain_routes=False):
        self.rng = rng
        origins, depots, destinations = rng.choice(NAMES)
        depots = depots if rng.random() < 0.5 else []
        self.discount = rng.choice([None, None, "bumped", "incremental"])
        self.places = {
            "origins": [{"name": name, "supply": rng.randrange(100, 200, 5)} for name in origins],
            "depots": [{"name": name} for name in depots],
            "destinations": [{"name": name, "demand": rng.randint(60, 90)} for name in destinations],
        }
        stages = [(origins, depots), (depots, destinations)] if depots else []
        self.stages = stages + [(origins, destinations)] * (not depots or rng.random() < 0.3)
        modes = [None] if plain_routes or rng.random() < 0.7 else ["road", "rail"]
        self.routes = [
            {"origin": start, "destination": end, "mode": mode, "unit_cost": Money(rng.randint(10, 40) + 0.5)}
            for starts, ends in self.stages
            for start in starts
            for end in ends
            for mode in modes
        ]
        if rng.random() < 0.7:
            self._add(self.routes, "time", lambda: Hours(rng.randint(4, 90)), 1)
        self._add_terms(plain_routes)
        self.settings = {}
        for key, label in (("most_origins", "Max plants open"), ("most_depots", "Most depots")):
            if rng.random() < 0.2 and (depots or key == "most_origins"):
                self.settings[key] = (label, 2)
        if rng.random() < 0.2:
            self.settings["total_flow"] = ("Total flow", rng.choice([150, "max", "free"]))

    def _add(self, rows, key, draw, share=0.6):
        for k, row in enumerate(rows):
            if not k or self.rng.random() < share:
                row[key] = draw()

    def _add_terms(self, plain_routes):
        rng, (origins, depots, destinations) = self.rng, self.places.values()
        draws = {
            "unit_cost": lambda: Money(rng.randint(5, 9) + 0.25),
            "capacity": lambda: rng.randint(150, 300),
            "fixed": lambda: rng.randint(100, 900),
            "route_charge": lambda: rng.randint(50, 400),
            "route_capacity": lambda: rng.randint(50, 90),
            "minimum_charge": lambda: rng.randint(30, 90),
            "minimum_lot": lambda: rng.randint(5, 15),
            "at_least": lambda: rng.randint(2, 30),
            "shortage_cost": lambda: rng.randint(50, 99),
            "deadline": lambda: rng.randint(24, 72),
            "steps": lambda: [{"above": 30, "charge": rng.randint(10, 90)}, {"above": 70, "charge": 15}],
        } | dict.fromkeys(("closed", "keep_open", "single_source"), lambda: True)
        priced = ["minimum_charge", "minimum_lot", "at_least", "closed", "steps"]
        for rows, keys in (
            (origins, ["unit_cost", "fixed", "keep_open", *priced]),
            (depots, ["capacity", "unit_cost", "fixed", "keep_open", *priced]),
            (destinations, ["at_least", "shortage_cost", "deadline", "single_source", "closed"]),
            (self.routes, [] if plain_routes else ["route_charge", "route_capacity", *priced]),
        ):
            for key in (key for key in keys if rng.random() < 0.25):
                self._add(rows, key, draws[key], 0.3 if key == "closed" else 0.6)
        if "route_charge" in self.routes[0]:
            self._add([row for row in self.routes if "route_charge" in row], "load_size", lambda: 33)
        for rows in self.places.values() if rng.random() < 0.2 else ():
            self._add(rows, "latitude", lambda: rng.randint(3600, 5900) / 100, 1)
            self._add(rows, "longitude", lambda: rng.randint(-900, 2000) / 100, 1)
        for rows, chance in ((self.routes, 0.4 * (not plain_routes)), (origins, 0.15), (depots, 0.15)):
            for row in rows if rng.random() < chance else ():
                if "unit_cost" in row:
                    rates = [Money(row["unit_cost"] - k) for k in (1, 3)]
                    row["price_breaks"] = [
                        {"from": a, "unit_cost": b} for a, b in zip(BREAKS, rates, strict=True)
                    ]

    def problem(self):
        def full(row):
            steps = [{"above": 0, "charge": row["fixed"]}] if "fixed" in row else []
            own = {key: value for key, value in row.items() if key != "fixed"}
            return own | {
                "steps": steps + row.get("steps", []),
                "discount": self.discount if "price_breaks" in row else None,
            }

        places = {table: list(map(full, rows)) for table, rows in self.places.items()}
        places["destinations"] = self.places["destinations"]
        settings = {key: value for key, (_, value) in self.settings.items()}
        return ff.Problem(**places, routes=list(map(full, self.routes)), **settings)

    def columns(self, table, rows, left_out=()):
        """Headings with their cells."""
        rng = self.rng
        keys = [key for key in dict.fromkeys(key for row in rows for key in row) if key in HEADINGS]
        keys = [key for key in keys if key not in left_out and any(row.get(key) is not None for row in rows)]
        columns = []
        for key in rng.sample(keys, len(keys)):
            heading = rng.choice(HEADINGS.get(f"{table} {key}") or HEADINGS[key])
            cells = [row.get(key) for row in rows]
            if key in ("closed", "keep_open", "single_source"):
                yes, no = rng.choice([("yes", "no"), ("Y", "N"), ("TRUE", "FALSE"), (1, 0), ("yes", None)])
                yes, no = {"Active": ("no", "yes"), "Enabled": (0, 1), "Status": ("closed", "open")}.get(
                    heading, (yes, no)
                )
                cells = [yes if cell else no for cell in cells]
            columns.append([heading, *cells])
        return columns

    def place_tables(self):
        tables = []
        for table, rows in self.places.items():
            noun = self.rng.choice(HEADINGS[table])
            if columns := self.columns(table, rows):
                tables.append((f"{noun} list", turned([[noun, *(row["name"] for row in rows)], *columns])))
            tables += self.schedules(f"{noun} ", [noun], rows, lambda row: [row["name"]])
        return tables

    def schedules(self, title, headings, rows, names, keys=("steps", "price_breaks")):
        tables = []
        for key, own in (("steps", ["Above", "Charge"]), ("price_breaks", ["From quantity", "Unit cost"])):
            lines = [[*names(row), *entry.values()] for row in rows for entry in row.get(key, ())]
            if lines and key in keys:
                tables.append((title + key.replace("_", " "), [[*headings, *own], *lines]))
        return tables

    def settings_table(self):
        lines = list(map(list, self.settings.values()))
        has_breaks = any(
            "price_breaks" in row for rows in (self.routes, *self.places.values()) for row in rows
        )
        lines += [["Discount", self.discount]] * bool(self.discount and has_breaks)
        return [("Settings", lines)] * bool(lines)


def turned(lines):
    return [list(line) for line in zip(*lines, strict=True)]


def lane_lists(network):
    rng, routes = network.rng, network.routes
    ends = [*rng.choice([("From", "To"), ("Origin", "Destination")]), *["Mode"] * bool(routes[0]["mode"])]

    def names(route):
        return [route[key] for key in ("origin", "destination", "mode")[: len(ends)]]

    def rates(route):
        return [route["unit_cost"], *(entry["unit_cost"] for entry in route["price_breaks"])]

    card = rng.choice(["columns", "rows", "apart"]) if "price_breaks" in routes[0] else "apart"
    columns = network.columns("routes", routes, ["mode", *["unit_cost"] * (card != "apart")])
    head, *others = turned(columns) if columns else [[]] * (len(routes) + 1)
    lines = [names(route) + own for route, own in zip(routes, others, strict=True)]
    if card == "columns":
        head = [*head, *rng.choice(BANDS)]
        lines = [line + rates(route) for line, route in zip(lines, routes, strict=True)]
    elif card == "rows":
        bounds = list(zip((0, *BREAKS), (19, 49, None), strict=True))
        own, bounds = rng.choice(
            [
                (["Min qty", "Max qty"], bounds),
                (["Weight from"], [band[:1] for band in bounds]),
                (["Band"], [(text,) for text in rng.choice(BANDS)]),
            ]
        )
        head = [*head, *own, "Rate"]
        lines = [
            [*line, *band, rate]
            for line, route in zip(lines, routes, strict=True)
            for band, rate in zip(bounds, rates(route), strict=True)
        ]
    apart = ("steps", "price_breaks") if card == "apart" else ("steps",)
    return [("Lanes", [ends + head, *lines]), *network.schedules("Lane ", ends, routes, names, apart)]


def stage_matrices(network):
    routes = {(route["origin"], route["destination"]): route for route in network.routes}
    tables = []
    for key, title in (("unit_cost", "Cost"), ("time", "Time")):
        for k, (starts, ends) in enumerate(network.stages if key in network.routes[0] else ()):
            lines = [
                [None, *ends],
                *([start, *(routes[start, end][key] for end in ends)] for start in starts),
            ]
            tables.append((f"{title}, {('first', 'second', 'direct')[k]} leg", lines))
    return tables


def draw_network(rng, folder):
    """A problem, and the path of a file or folder that holds it."""
    as_matrices = rng.random() < 0.3
    network = Network(rng, as_matrices)
    tables = (stage_matrices if as_matrices else lane_lists)(network) + network.place_tables()
    return network.problem(), save(rng, rng.sample(tables, len(tables)) + network.settings_table(), folder)
