"""Small random networks with limits on sums, CO2, shares, sizes, deliveries and products, and their fronts by
listing every plan.

Shares no code with the product. Amounts, loads and CO2 are counted exactly.
"""

import functools
import itertools
import math
import random
from fractions import Fraction

import numpy as np
from support.enumeration import fraction
from support.networks import cost_of, random_network
from support.random_products import add_products, product_terms

FEATURES = (
    *("amount", "loads", "used", "co2", "most_co2", "co2_price"),
    *("service_level", "least_share", "sizes", "deliveries"),
)
TABLES = ("origins", "depots", "destinations", "routes")
_MOST_PLANS = 60_000
_CO2_UNITS = 100  # in 1 of CO2


def random_study(seed, with_products=False):
    """Keywords for Problem, and the step between two amounts. Each bound is what some plan comes to, or
    nearly, so that most limits bind and few leave no plan."""
    rng = random.Random(f"{'products' if with_products else 'study'} {seed}")
    share = rng.choice([0.1, 0.25, 0.5]) * (0.6 if with_products else 1)
    features = {name for name in FEATURES if rng.random() < share}
    features |= {FEATURES[seed % len(FEATURES)]} if not with_products or seed % 3 else set()
    while True:
        problem, grid = random_network(rng.randrange(10**9))
        _add_terms(problem, grid, features, rng)
        if with_products:
            add_products(problem, grid, rng, with_co2=bool(features & {"co2", "most_co2", "co2_price"}))
        if (
            20 < _count_plans(problem, grid) <= _MOST_PLANS * (4 if with_products else 1)
            and len(plans := Plans(problem, grid)) > 5
        ):
            break
    sample = rng.choice(plans.shipping_the_total() or [0])
    limits = [
        _limit(problem, of, rng) for of in FEATURES[:4] if of in features for _ in range(rng.randint(1, 2))
    ]
    for limit in limits:
        totals = [total[sample] for total in plans.totals(limit)] or [0]
        step = {"amount": grid, "co2": Fraction(1, _CO2_UNITS)}.get(limit["of"], 1)
        side = rng.choice(["at_most", "at_most", "at_least", "both"])
        if side != "at_least":
            limit["at_most"] = float(step * (int(max(totals)) + rng.choice([0, 0, 0, 1, Fraction(1, 2)])))
        if side != "at_most":
            limit["at_least"] = float(step * max(0, int(min(totals)) - rng.choice([0, 0, Fraction(1, 2)])))
    problem["limits"] = limits
    if "most_co2" in features:
        problem["most_co2"] = int(plans.co2()[sample]) / _CO2_UNITS
    return problem, grid


def _add_terms(problem, grid, features, rng):
    def amount(least, most):
        return float(rng.randint(least, most) * grid)

    for table in TABLES:
        for row in problem[table]:
            row["group"] = rng.choice(["North", "South", None])
            if table != "destinations" and features & {"co2", "most_co2", "co2_price"} and rng.random() < 0.7:
                row["co2"] = float(Fraction(rng.randint(0, 300), _CO2_UNITS) / grid)
            if table in ("destinations", "routes") and "deliveries" in features and rng.random() < 0.5:
                row["deliveries"] = rng.randint(1, 3)
            if table in ("origins", "depots") and "sizes" in features and rng.random() < 0.7:
                rates = (float(rng.randint(0, 6) / grid) for _ in range(rng.randint(1, 3)))
                row["sizes"] = [
                    {"capacity": amount(2, 8), "charge": rng.randint(0, 20), "unit_cost": rate}
                    for rate in rates
                ]
    for route in problem["routes"]:
        if features & {"loads", "co2", "most_co2", "co2_price"} and rng.random() < 0.6:
            route["load_size"] = amount(1, 3)
        if features & {"co2", "most_co2", "co2_price"} and rng.random() < 0.5:
            route["co2_per_load"] = rng.randint(0, 600) / _CO2_UNITS
    choices = {
        "co2_price": [0.5, 3, 1 / 3],
        "service_level": [0.3, 0.5, 0.6, 0.75, 0.9, 2 / 3, 1],
        "least_share": [0.2, 0.35, 0.5],
    }
    problem |= {key: rng.choice(values) for key, values in choices.items() if key in features}


def _limit(problem, of, rng):
    tables = {"loads": ["routes"], "co2": ["origins", "depots", "routes", "routes"]}.get(of, TABLES)
    table = rng.choice([table for table in tables if problem[table]])
    keys = ["origin", "destination", "mode", "group"] if table == "routes" else ["name", "group"]
    limit = {"in": table, "of": of}
    if rng.random() < 0.6:
        key = rng.choice(keys)
        limit["where"] = {key: [row[key] for row in rng.choices(problem[table], k=2)]}
    if rng.random() < 0.4:
        limit["per"] = rng.choice(keys)
    if of == "amount" and "products" in problem and rng.random() < 0.7:
        limit["weights"] = {name: rng.randint(0, 3) for name in rng.choices(problem["products"], k=2)}
    return limit


def _units(amount, grid):
    return int(fraction(amount) / grid)


def _room(row, key, grid, otherwise):
    limits = [row.get(key), max((size["capacity"] for size in row.get("sizes", ())), default=None)]
    return (
        0
        if row.get("closed")
        else min([otherwise, *(_units(each, grid) for each in limits if each is not None)])
    )


def _rooms(problem, grid):
    """The most that each place can handle, in steps of the grid."""

    def room(table, row, key):
        of_products = sum(_room(own, key, grid, 99) for own in product_terms(problem, table, row))
        return _room(row, key, grid, of_products)

    rooms = {row["name"]: room("origins", row, "supply") for row in problem["origins"]}
    supply = sum(rooms.values())
    rooms |= {row["name"]: _room(row, "capacity", grid, supply) for row in problem["depots"]}
    return rooms | {row["name"]: room("destinations", row, "demand") for row in problem["destinations"]}


def _count_plans(problem, grid):
    """If only the receivers' limits counted."""
    rooms = _rooms(problem, grid)
    ends = [route["destination"] for route in problem["routes"]]
    products = len(problem.get("products", [None]))
    count = math.prod(
        math.comb(rooms[row["name"]] + ends.count(row["name"]) * products, rooms[row["name"]])
        for row in problem["depots"]
    )
    for row in problem["destinations"]:
        for own in product_terms(problem, "destinations", row):
            wanted = _room(own, "demand", grid, rooms[row["name"]])
            count *= math.comb(wanted + ends.count(row["name"]), wanted)
    return count


def _most_supplied(problem, grid, rooms):
    """By the least cut, in which some products are limited by their supply and the others by their demand."""

    def cut(is_short):
        def total(table, row, key, side):
            terms = zip(product_terms(problem, table, row), is_short, strict=True)
            return min(
                rooms[row["name"]], sum(_room(own, key, grid, 99) for own, each in terms if each == side)
            )

        supplied = sum(total("origins", row, "supply", True) for row in problem["origins"])
        return supplied + sum(total("destinations", row, "demand", False) for row in problem["destinations"])

    return min(map(cut, itertools.product([False, True], repeat=len(problem.get("products", [None])))))


class Plans:
    """Every plan that keeps the rules of each row by itself. `split` has the amount of each product on each
    route in each plan, and `carried` has their totals."""

    def __init__(self, problem, grid):
        self.problem, self.grid = problem, grid
        self.rooms = _rooms(problem, grid)
        self.customers = {row["name"]: row for row in problem["destinations"]}
        self.flow = problem["total_flow"]
        if self.flow is None:
            wanted = (
                own for row in problem["destinations"] for own in product_terms(problem, "destinations", row)
            )
            may_go_short = any(own.get("shortage_cost") is not None for own in wanted)
            self.flow = "free" if may_go_short else _most_supplied(problem, grid, self.rooms) * grid
        self.split = np.zeros((1, len(problem["routes"]), len(problem.get("products", [None]))), np.int8)
        for position, route in enumerate(problem["routes"]):
            for product in range(self.split.shape[2]):
                self._extend(position, route, product)
        self._keep(np.isfinite(self.costs()) & self._keeps_places())

    def _extend(self, position, route, product):
        """Give each plan every amount of this product on this route that its two places have room for."""
        amounts = np.arange(1 + min(self.rooms[route["origin"]], self.rooms[route["destination"]]))
        earlier = len(self.split)
        self.split = self.split.repeat(len(amounts), 0)
        self.split[:, position, product] = np.tile(amounts, earlier)
        fits = np.ones(len(self.split), bool)
        for end in ("origin", "destination"):
            fits &= self._at(end, route[end], self.split).sum(1) <= self.rooms[route[end]]
        if row := self.customers.get(route["destination"]):
            wanted = _room(product_terms(self.problem, "destinations", row)[product], "demand", self.grid, 99)
            fits &= self._at("destination", row["name"], self.split)[:, product] <= wanted
        self._keep(fits)

    def _keep(self, is_kept):
        self.split = self.split[is_kept]
        self.carried = self.split.sum(2)

    def __len__(self):
        return len(self.carried)

    def _at(self, end, name, amounts):
        return amounts[:, [route[end] == name for route in self.problem["routes"]]].sum(1)

    def rows(self, table, amounts=None):
        """Each row with its amounts: by default, those of all products."""
        amounts = self.carried if amounts is None else amounts
        if table == "routes":
            return list(zip(self.problem[table], amounts.swapaxes(0, 1).astype(int), strict=True))
        end = "destination" if table == "destinations" else "origin"
        return [(row, self._at(end, row["name"], amounts)) for row in self.problem[table]]

    def products(self, table):
        """For each row, each product's own terms with its amounts."""
        return [
            list(zip(product_terms(self.problem, table, row), amounts.T, strict=True))
            for row, amounts in self.rows(table, self.split)
        ]

    def _keeps_places(self):
        keeps = np.ones(len(self), bool)
        for row, sent in self.rows("depots", self.split):
            keeps &= (sent == self._at("destination", row["name"], self.split)).all(1)
        for own, received in itertools.chain(*self.products("destinations")):
            if self.flow == "free" and own.get("shortage_cost") is None:
                keeps &= received == _room(own, "demand", self.grid, 99)
        for row, received in self.rows("destinations"):
            keeps &= received >= math.ceil(
                self.rooms[row["name"]] * fraction(self.problem.get("least_share", 0))
            )
            sources = {}
            for route, carried in self.rows("routes"):
                if route["destination"] == row["name"]:
                    sources[route["origin"]] = sources.get(route["origin"], False) | (carried > 0)
                    keeps &= (carried == 0) | (row["deadline"] is None or route["time"] <= row["deadline"])
            keeps &= sum(each.astype(int) for each in sources.values()) <= (1 if row["single_source"] else 99)
        return keeps

    def _deliveries(self, row):
        return row.get("deliveries") or self.customers.get(row.get("destination"), {}).get("deliveries") or 1

    def _cost(self, row, units):
        amount = units * self.grid
        if "origin" in row:
            count = self._deliveries(row)
            of_whole = {key: row.get(key) for key in ("route_capacity", "at_least", "closed")}
            of_each = {key: value for key, value in row.items() if key not in (*of_whole, "steps")}
            whole_cost = cost_of(of_whole | {"steps": row.get("steps", ())}, amount)
            costs = whole_cost, cost_of(of_each, Fraction(amount, count))
            return math.inf if None in costs else costs[0] + count * costs[1]
        if (cost := cost_of(row, amount)) is None:
            return math.inf
        if row.get("sizes") and (amount or (row["keep_open"] and not row.get("closed"))):
            fitting = [size for size in row["sizes"] if fraction(size["capacity"]) >= amount]
            cost += min(
                (size["charge"] + fraction(size["unit_cost"]) * amount for size in fitting), default=math.inf
            )
        return cost

    def _looked_up(self, function, row, amounts, kind=int):
        return np.array([function(row, units) for units in range(amounts.max(initial=0) + 1)], kind)[amounts]

    def costs(self):
        rows = [entry for table in TABLES for entry in self.rows(table)]
        if "products" in self.problem:  # they alone have the shortage costs
            rows = [(row | {"shortage_cost": None}, amounts) for row, amounts in rows]
            rows += [entry for table in TABLES for row in self.products(table) for entry in row]
        costs = sum(self._looked_up(self._cost, *entry, float) for entry in rows)
        return costs + self.problem.get("co2_price", 0) * self.co2() / _CO2_UNITS

    def _quantity(self, of, row, units):
        amount = units * self.grid
        each = Fraction(amount, self._deliveries(row))
        loads = math.ceil(each / fraction(row["load_size"])) if row.get("load_size") else int(units > 0)
        loads *= self._deliveries(row)
        if of == "co2":
            return int(
                _CO2_UNITS
                * (fraction(row.get("co2", 0)) * amount + fraction(row.get("co2_per_load", 0)) * loads)
            )
        is_used = bool(units or (row.get("keep_open") and not row.get("closed")))
        return {"amount": units, "loads": loads, "used": int(is_used)}[of]

    def totals(self, limit):
        """For each of the limit's sums, what it comes to in each plan."""
        totals = {}
        for (row, amounts), products in zip(self.rows(limit["in"]), self.products(limit["in"]), strict=True):
            value = row[limit["per"]] if "per" in limit else ""
            if value is not None and all(
                row[key] in wanted for key, wanted in limit.get("where", {}).items()
            ):
                quantity = functools.partial(self._quantity, limit["of"])
                added = self._looked_up(quantity, row, amounts)
                if limit["of"] == "co2":
                    added += sum(self._looked_up(quantity, *entry) for entry in products)
                if "weights" in limit:
                    named = zip(self.problem["products"], products, strict=True)
                    added = sum(limit["weights"].get(name, 0) * own for name, (_, own) in named)
                totals[value] = totals.get(value, 0) + added
        return list(totals.values())

    def co2(self):
        return sum(sum(self.totals({"in": table, "of": "co2"})) for table in TABLES)

    def shipped(self):
        return sum(sent for _, sent in self.rows("origins"))

    def shipping_the_total(self):
        wanted = self.shipped().max() if self.flow in ("max", "free") else _units(self.flow, self.grid)
        return np.flatnonzero(self.shipped() == wanted).tolist()

    def times(self):
        level = self.problem.get("service_level")
        timed = [
            (route["time"] or 0, carried)
            for route, carried in self.rows("routes")
            if level is None or route["destination"] in self.customers
        ]
        allowed = np.array([math.floor((1 - fraction(level or 1)) * int(total)) for total in range(400)])
        times = np.zeros(len(self))
        for limit in sorted({time for time, _ in timed}):
            as_slow = sum(carried for time, carried in timed if time >= limit)
            times[as_slow > allowed[self.shipped()]] = limit
        return times

    def keep_limits(self):
        problem = self.problem
        limits = [{"in": table, "of": "used", "at_most": problem[f"most_{table}"]} for table in TABLES[:2]]
        keeps = self.co2() <= round(problem.get("most_co2", 10**9) * _CO2_UNITS)
        for limit in limits + problem["limits"]:
            step = {"amount": self.grid, "co2": Fraction(1, _CO2_UNITS)}.get(limit["of"], 1)
            least, most = limit.get("at_least", 0), limit.get("at_most")
            for total in self.totals(limit):
                keeps &= total >= math.ceil(fraction(least) / step)
                keeps &= most is None or total <= math.floor(fraction(most) / step)
        return keeps


def enumerate_study(problem, grid, deadline=math.inf):
    """The total flow, and the front as (cost, time) pairs; no pairs if the problem is infeasible."""
    plans = Plans(problem, grid)
    times, shipped, flow = plans.times(), plans.shipped(), plans.flow
    is_plan = plans.keep_limits() & (times <= deadline)
    flow = int(shipped[is_plan].max(initial=0)) * grid if flow == "max" else flow
    is_plan &= flow == "free" or shipped == _units(flow, grid)
    front = []
    for time, cost in sorted(zip(times[is_plan].tolist(), plans.costs()[is_plan].tolist(), strict=True)):
        if not front or cost < front[0][0] - 1e-10:
            front.insert(0, (cost, time))
    return flow if flow == "free" else float(flow), front
