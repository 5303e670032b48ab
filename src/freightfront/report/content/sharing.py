"""How the cost and the CO2 of a route or a site are divided among its products.

The page does the same in `assets/plans.js` and `assets/serving.js`.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...model.instance import Instance
from ...model.numbers import Floats, Ints
from ...model.plan import Narrow, place_totals
from ...model.result import Point
from ...model.terms import ArcTable, OfProducts, Table

SHARING_RULE = (
    "A product bears the cost of its own terms. What a route or a site costs as a whole, such as its trucks, "
    "its rate card or its fixed cost, is shared among its products in proportion to their amounts there."
)

# What some rows of a table cost or emit at these units: one array, or several such as `RowCosts`.
Figure = Callable[[Instance, ArcTable, Ints, Ints], ArrayLike]


class Handled:
    """Some routes or sites, with the units on each. With several products, `units` has a column for each.

    A *line* is a product that one of the rows handles. With one product, the lines are the rows.
    """

    def __init__(self, instance: Instance, table: Table, rows: Narrow, units: Narrow) -> None:
        self.instance = instance
        self.table = table
        self.rows = rows.astype(np.int64)
        self.units = units.astype(np.int64)
        if instance.products:
            self.units = self.units.reshape(len(rows), len(instance.products))
        self.totals: Ints = self.units.sum(axis=1) if instance.products else self.units

    @cached_property
    def lines(self) -> tuple[Ints, ...]:
        """Each line's position among the rows and, if there are several, among the products."""
        return self.units.nonzero() if self.instance.products else (np.arange(len(self.rows)),)

    @property
    def line_rows(self) -> Ints:
        return self.rows[self.lines[0]]

    @property
    def line_units(self) -> Ints:
        return self.units[self.lines]

    @property
    def entries(self) -> Ints:
        """Each line's row in the table of the products' terms."""
        return self.line_rows * len(self.instance.products) + self.lines[1]

    @property
    def product_names(self) -> list[str]:
        return [self.instance.products[k] for k in self.lines[1].tolist()]

    def shared(self, figure: Figure) -> Floats:
        """For each row, what its own terms come to."""
        return np.asarray(figure(self.instance, self.table, self.rows, self.totals), float)

    def unshared(self, figure: Figure) -> Floats:
        """For each line, what its product's own terms come to."""
        return np.asarray(figure(self.instance, OfProducts(self.table), self.entries, self.line_units), float)

    def by_row(self, figure: Figure) -> Floats:
        """With the terms of its products."""
        figures = self.shared(figure)
        if self.instance.products:
            np.add.at(figures.T, self.lines[0], self.unshared(figure).T)
        return figures

    def by_line(self, figure: Figure) -> Floats:
        """As `SHARING_RULE` says. An idle site has no line to bear its cost."""
        if not self.instance.products:
            return self.shared(figure)
        positions = self.lines[0]
        shares = self.shared(figure)[..., positions] * self.line_units / self.totals[positions]
        return shares + self.unshared(figure)


def on_routes(point: Point) -> Handled:
    """The routes that are used. Their lines are the plan's shipments."""
    plan = point.shipments.plan
    return Handled(point.shipments.instance, "routes", plan.routes, plan.shipped)


def at_sites(point: Point) -> tuple[Handled, Handled]:
    """All origins, and all depots."""
    instance = point.shipments.instance
    plan = point.shipments.plan
    sent, passed_on, _, _ = place_totals(instance, plan.routes, plan.shipped)
    return (
        Handled(instance, "origins", np.arange(len(sent)), sent),
        Handled(instance, "depots", np.arange(len(passed_on)), passed_on),
    )
