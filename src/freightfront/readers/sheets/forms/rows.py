"""Which table a line is about, and which of its rows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ....model.changes import Target
from ....model.errors import InputError, listing, seen, suggestion
from ....model.instance import Instance
from ....model.selection import row_names
from ..book import name_key
from ..words import words
from .lines import Cell, Line

CHOOSERS = ("Name", "Origin", "Destination", "Mode", "Group")
SEPARATOR = ";"
NONE = "none"  # chooses the rows that have no mode, or no group

Where = dict[str, list[str | None]]

_EVERY_ROW = ("all", "*")
_TABLES: dict[Target, str] = {
    "origins": "origin origins plant plants factory factories supplier suppliers source sources",
    "depots": "depot depots dc dcs hub hubs",
    "destinations": "destination destinations customer customers store stores market markets",
    "routes": "route routes lane lanes",
    "settings": "setting settings",
    "limits": "limit limits",
}
_TABLE_BY_WORD: dict[tuple[str, ...], Target] = {
    (word,): table for table, synonyms in _TABLES.items() for word in synonyms.split()
}
# For each table, the key by which each heading chooses its rows.
_KEYS: dict[Target, dict[str, str]] = {
    "origins": {"Name": "name", "Origin": "name", "Group": "group"},
    "depots": {"Name": "name", "Origin": "name", "Destination": "name", "Group": "group"},
    "destinations": {"Name": "name", "Destination": "name", "Group": "group"},
    "routes": {"Name": "mode", **{heading: heading.lower() for heading in CHOOSERS[1:]}},
    "settings": {},
    "limits": {"Name": "name"},
}


def table_named(text: str) -> Target | None:
    return _TABLE_BY_WORD.get(words(text))


def table_in(cell: Cell, allowed: Sequence[Target]) -> Target:
    if (table := table_named(cell.text)) is None or table not in allowed:
        raise cell.refusal(f", which is not a table. Choose from: {', '.join(map(str.capitalize, allowed))}.")
    return table


class Names:
    """What the rows of a table have for one key. A name may be typed with other capitals and spaces."""

    def __init__(self, names: Iterable[str | None], may_be_none: bool) -> None:
        self.listed = [name for name in dict.fromkeys(names) if name is not None]
        self._exact = set(self.listed)
        self._alike: dict[str, list[str]] = defaultdict(list)
        for name in self.listed:
            self._alike[name_key(name)].append(name)
        self._may_be_none = may_be_none

    def spelt(self, text: str) -> str | None:
        if text in self._exact:
            return text
        alike = self._alike.get(name_key(text), ())
        return alike[0] if len(alike) == 1 else None

    def has(self, text: str) -> bool:
        return self.spelt(text) is not None or (self._may_be_none and text.casefold() == NONE)

    def matched(self, cell: Cell) -> list[str | None]:
        """One name, or several with semicolons between them. Nothing if any of them is unknown."""
        parts = [cell.text] if self.has(cell.text) else parts_of(cell)
        return list(map(self.spelt, parts)) if all(map(self.has, parts)) else []


class Rows:
    """The names by which lines can choose the rows of a problem."""

    def __init__(self, instance: Instance, new_groups: Sequence[tuple[Target, str]] = ()) -> None:
        self.instance = instance
        self._new_groups = new_groups
        self.products = Names(instance.products, may_be_none=False)
        self._names: dict[tuple[Target, str], Names] = {}

    def count(self, table: Target) -> int:
        if table == "settings" or table == "limits":
            return len(self.instance.settings.limits) if table == "limits" else 1
        return self.instance.terms[table].count

    def names(self, table: Target, key: str) -> Names:
        if (table, key) not in self._names:
            self._names[table, key] = Names(self._listed(table, key), key in ("mode", "group"))
        return self._names[table, key]

    def _listed(self, table: Target, key: str) -> Iterable[str | None]:
        if table == "settings" or table == "limits":
            return (limit.name for limit in self.instance.settings.limits)
        new = [group for owner, group in self._new_groups if owner == table and key == "group"]
        return (*row_names(self.instance.places, self.instance.routes, table, key).names, *new)

    def with_groups(self, groups: Sequence[tuple[Target, str]]) -> "Rows":
        """These are known too, as when an earlier change has set them."""
        return Rows(self.instance, groups) if groups else self

    def where(self, line: Line, table: Target) -> Where | None:
        """None if the line cannot be about this table."""
        where: Where = {}
        for heading, cell in choosers(line).items():
            key = _KEYS[table].get(heading, "")
            names = self.names(table, key).matched(cell) if key else []
            if not names and _means_all(cell, table):
                continue
            if not names or key in where:
                return None
            where[key] = names
        return where

    def no_such_rows(self, line: Line, tables: Sequence[Target], *, or_products: bool = False) -> InputError:
        """With `or_products`, a Name may have been meant as a product."""
        about = " or ".join(tables)
        for heading, cell in choosers(line).items():
            keys = {table: _KEYS[table][heading] for table in tables if heading in _KEYS[table]}
            columns = [self.names(table, key) for table, key in keys.items()]
            if any(names.matched(cell) for names in columns) or any(_means_all(cell, t) for t in tables):
                continue
            if not columns:
                remedy = "Leave it empty." if about == "settings" else "Use the column Name."
                return cell.refusal(f", but the column {heading} does not choose among the {about}. {remedy}")
            unknown = (part for part in parts_of(cell) if not any(names.has(part) for names in columns))
            part = next(unknown, cell.text)
            known = [name for names in columns for name in names.listed]
            alike = known + self.products.listed * (or_products and heading == "Name")
            hint = suggestion(part, alike) or f" There are: {listing(known) or 'none'}."
            ends = (self.names("routes", end) for end in ("origin", "destination"))
            if heading == "Name" and "routes" in tables and any(names.has(part) for names in ends):
                hint = " To choose the routes of a place, put it under Origin or Destination."
            kinds = " or ".join(dict.fromkeys(keys.values()))
            return InputError(
                f"cell {cell.address}: none of the {about} has the {kinds} {seen(part)}.{hint}",
                cells=cell.cells,
            )
        return InputError(
            f"{line.source} selects rows in ways that cannot be combined. Put each on a separate line."
        )


def choosers(line: Line) -> dict[str, Cell]:
    return {heading: cell for heading, cell in line.cells.items() if heading in CHOOSERS}


def _means_all(cell: Cell, table: Target) -> bool:
    """ "All", "all customers" or just "customers"."""
    said = words(cell.text)
    return cell.text.casefold() in _EVERY_ROW or _TABLE_BY_WORD.get(said[said[:1] == ("all",) :]) == table


def parts_of(cell: Cell) -> list[str]:
    return [part.strip() for part in cell.text.split(SEPARATOR) if part.strip()]
