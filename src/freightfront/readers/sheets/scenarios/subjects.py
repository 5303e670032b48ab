"""Which rows a line is about, and which of their terms."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, get_args

from ....model.changes import PRODUCT, TARGETS, Target
from ....model.errors import InputError, listing, seen, suggestion
from ....model.instance import Instance
from ....model.terms import SETTING_BY_KEY, SETTINGS, SITES, TERM_BY_KEY, TERMS, Measure, Table, Term
from ..forms.figures import BOUNDS, bound_term
from ..forms.lines import Cell, Line
from ..forms.rows import Rows, Where, parts_of, table_in
from ..words import words

RATES = "rates"  # all that a route charges
FIXED_COST = "fixed cost"  # a site's step above 0
TOTAL = "total"  # under Product

WHAT_OF_ROWS = ("Rates", "Fixed cost", *(term.label for term in TERMS if term.measure is not Measure.DEGREES))
_WHAT = (*WHAT_OF_ROWS, *(setting.label for setting in SETTINGS), BOUNDS["at_most"])


def _names() -> Iterator[tuple[str, tuple[Target, ...], str]]:
    """What may stand under What, each with the tables in which it stands for a key."""
    yield from ((name, ("routes",), RATES) for name in ("rate", "freight", "freight rate"))
    yield from ((name, SITES, FIXED_COST) for name in ("fixed cost", "fixed charge"))
    yield "production cost", ("origins",), "unit_cost"
    yield "handling cost", ("depots",), "unit_cost"
    yield from ((name, term.tables, term.key) for term in TERMS for name in (term.label, *term.aliases))
    yield from ((name, ("settings",), each.key) for each in SETTINGS for name in (each.label, *each.aliases))
    yield from ((name, ("limits",), key) for key, name in BOUNDS.items())


@lru_cache
def _keys(said: tuple[str, ...]) -> dict[Target, str]:
    """The key that these words mean in each table, in the singular or the plural."""
    return {
        table: key
        for name, tables, key in _names()
        if said in (words(name), words(f"{name[:-1]}ies" if name.endswith("y") else f"{name}s"))
        for table in tables
    }


class Subject(NamedTuple):
    table: Target
    where: Where
    key: str  # of a term, a setting or a bound, or RATES or FIXED_COST

    def term(self, instance: Instance) -> Term:
        """The record that says how its values are typed."""
        if self.table == "settings":
            return SETTING_BY_KEY[self.key]
        if self.table == "limits":
            names = self.where.get("name")
            limits = instance.settings.limits
            return bound_term(self.key, [limit.of for limit in limits if not names or limit.name in names])
        return TERM_BY_KEY[{RATES: "unit_cost", FIXED_COST: "steps"}.get(self.key, self.key)]


def is_term(text: str) -> bool:
    return bool(_keys(words(text)))


def subject_of(line: Line, rows: Rows) -> Subject:
    """Without a Table, the line must fit exactly one."""
    what, stated = line.cell("What"), line.cell("Table")
    if not what:
        raise InputError(
            f"{line.source} does not say what changes. Under What, name a column such as Demand."
        )
    if not is_term(what.text):
        hint = suggestion(what.text, _WHAT) or f" Choose from: {', '.join(_WHAT)}."
        raise what.refusal(f", which is nothing that a scenario can change.{hint}")
    keys = _keys(words(what.text))
    tables = [table for table in keys if rows.count(table)] or list(keys)
    if stated:
        if (table := table_in(stated, TARGETS)) not in keys:
            raise what.refusal(f", which {table} do not have. It belongs to {' and '.join(keys)}.")
        tables = [table]
    fitting = _fitting(line, rows, {table: keys[table] for table in tables})
    if (
        len(fitting) > 1
        and line.cell("Change by")
        and all(each.where.keys() <= {PRODUCT} for each in fitting)
    ):
        fitting = [subject for subject in fitting if _states(rows.instance, subject)] or fitting
    if len(fitting) > 1:
        choice = " or ".join(subject.table.capitalize() for subject in fitting)
        raise InputError(f"{line.source} could be about {choice}. Say which, in a column headed Table.")
    return fitting[0]


def _fitting(line: Line, rows: Rows, keys: dict[Target, str]) -> list[Subject]:
    """In each of these tables, the rows that the line can be about. A Name may be a group or a product."""

    def subjects(reading: Line) -> list[Subject]:
        products = _products(reading.cell("Product"), rows, keys)
        tables = [table for table in keys if table in get_args(Table) or not products]
        wheres = ((table, rows.where(reading, table)) for table in tables)
        return [Subject(table, where | products, keys[table]) for table, where in wheres if where is not None]

    of_rows = subjects(line) or subjects(_with_name_as_group(line))
    readings = _with_product_from_name(line, rows) if keys.keys() & get_args(Table) else ()
    of_product = next(
        (found for each in readings if (found := subjects(each) or subjects(_with_name_as_group(each)))), []
    )
    if of_rows and of_product:
        raise line.cell("Name").refusal(
            ", which may or may not mean a product. Put a product under Product, and a place, a mode or a "
            "group under Origin, Destination, Mode or Group."
        )
    if not (of_rows or of_product):
        raise rows.no_such_rows(line, list(keys), or_products=not line.cell("Product"))
    return of_rows or of_product


def _products(cell: Cell, rows: Rows, keys: dict[Target, str]) -> Where:
    """The word "total" stands for the rows' own terms."""
    if not cell:
        return {}
    if not keys.keys() & get_args(Table):
        raise cell.refusal(f", but {' and '.join(keys)} are not by product. Leave it empty.")
    known = rows.products
    if not known.has(cell.text) and cell.text.casefold() in ("all", "*", "all products"):
        return {PRODUCT: [*known.listed]}
    parts = [cell.text] if known.has(cell.text) else parts_of(cell) or [cell.text]
    for part in (part for part in parts if not known.has(part) and part.casefold() != TOTAL):
        hint = suggestion(part, known.listed) or f" The products are: {listing(known.listed)}."
        raise InputError(
            f"cell {cell.address} names the unknown product {seen(part)}.{hint}", cells=cell.cells
        )
    return {PRODUCT: [*map(known.spelt, parts)]}


def _with_product_from_name(line: Line, rows: Rows) -> Iterator[Line]:
    """The ways to find one in "Mortar demand +10%" or in "Graz Mortar demand +10%"."""
    cell = line.cell("Name")
    said = [] if line.cell("Product") else cell.text.split(" ")
    for cut in range(len(said)):
        name, product = (" ".join(part) for part in (said[:cut], said[cut:]))
        if rows.products.matched(cell._replace(text=product)):
            cells = line.cells | {"Name": cell._replace(text=name), "Product": cell._replace(text=product)}
            yield line._replace(cells={heading: each for heading, each in cells.items() if each})


def _with_name_as_group(line: Line) -> Line:
    """In "North demand +10%", North is a group if no place has that name."""
    if line.cell("Group"):
        return line
    return line._replace(cells={"Group" if key == "Name" else key: cell for key, cell in line.cells.items()})


def _states(instance: Instance, subject: Subject) -> bool:
    if subject.table == "settings" or subject.key == RATES:
        return True
    if subject.table == "limits":
        return any(getattr(limit, subject.key) is not None for limit in instance.settings.limits)
    terms = instance.terms[subject.table]
    key = subject.term(instance).key
    by_product = terms.products is not None and key in terms.products.terms
    return by_product or (key in terms and None in subject.where.get(PRODUCT, [None]))
