"""How changes and limits choose their rows: by a table, and by the names that its rows have."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, listing, suggestion
from .places import Places
from .routes import Routes
from .terms import Table, Terms
from .values import as_choice, as_list


class RowNames(NamedTuple):
    """What each row of a table has for one key, such as its mode."""

    names: tuple[str | None, ...]
    position: NDArray[np.integer]  # for each row, into `names`

    def among(self, wanted: Sequence[object]) -> NDArray[np.bool_]:
        chosen = set(wanted)
        return np.array([name in chosen for name in self.names], bool)[self.position]

    def hint(self, unknown: object) -> str:
        known = [name for name in self.names if name is not None]
        return suggestion(str(unknown), known) or f" There are: {listing(known) or 'none'}."


def naming_keys(table: Table) -> tuple[str, ...]:
    return ("origin", "destination", "mode") if table == "routes" else ("name",)


def row_names(places: Mapping[Table, Places], routes: Routes, table: Table, key: str) -> RowNames:
    """`key` is a naming key, or "group"."""
    if key == "group":
        return group_names(routes.terms if table == "routes" else places[table].terms)
    if table != "routes":
        return RowNames(places[table].names, np.arange(len(places[table])))
    if key == "mode":
        return RowNames(routes.modes, routes.mode)
    ends = places["origins" if key == "origin" else "destinations"]
    return RowNames(ends.names + places["depots"].names, getattr(routes, key))


def group_names(terms: Terms) -> RowNames:
    return RowNames((*terms.texts, None), terms.column("group", len(terms.texts)).astype(np.int64))


def as_table(given: Any, where: str) -> Table:
    return as_choice(given, where, get_args(Table))


def as_values(wanted: Any, where: str) -> Sequence[Any]:
    """A value under `where`, which may be a list."""
    if isinstance(wanted, set | frozenset):
        wanted = sorted(wanted, key=repr)
    if isinstance(wanted, str) or not hasattr(wanted, "__len__"):
        return [wanted]
    values = as_list(wanted, where, "a value or a list of values")
    if not len(values):
        raise InputError(f"{where} is an empty list, which matches nothing. List the values to match.")
    return values
