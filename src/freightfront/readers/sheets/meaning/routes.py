"""Joining matrices and lists of lanes into one table of routes, by name."""

from dataclasses import dataclass

import numpy as np

from ....model.errors import InputError
from ....model.numbers import Floats
from ....model.routes import describe_route
from ..book import EMPTY, MARK, Book, Positions, name_key
from ..layout.tables import Column, Lanes, Matrix, nowhere
from ..spelling import is_nothing
from ..words import mode_in
from .choice import Choice
from .numbers import Numbers
from .places import Places

KEYS = {"cost": "unit_cost", "time": "time", "charge": "route_charge", "load": "load_size"}
KEYS["capacity"] = "route_capacity"
WORDS = {"cost": "unit cost", "time": "time", "charge": "route charge", "load": "load size"}
WORDS["capacity"] = "route capacity"


@dataclass
class _Source:
    """Columns of numbers for some routes. With no `modes`, they hold for every mode of a pair."""

    pairs: Positions  # origin * destinations + destination
    modes: Positions | None
    columns: list[Column]

    @property
    def has_cost(self) -> bool:
        return any(column.role == "cost" for column in self.columns)


class Routes:
    def __init__(self, book: Book, origins: Places, destinations: Places) -> None:
        self.book, self.origins, self.destinations = book, origins, destinations
        self.mode_names: list[str | None] = [None]
        self._mode_index: dict[str, int] = {}
        self.sources: list[_Source] = []
        self.closed = nowhere()

    def _mode(self, name: str | None) -> int:
        if not name or (is_nothing(name) and not self.book.exact_names):
            return 0
        key = name if self.book.exact_names else name_key(name)
        if key not in self._mode_index:
            self._mode_index[key] = len(self.mode_names)
            self.mode_names.append(name)
        return self._mode_index[key]

    def add_matrix(self, choice: Choice, first: Matrix) -> None:
        """A side with no names follows the order of the `first` matrix."""
        matrix = choice.matrix
        rows = self._axis(self.origins, matrix.cells, matrix.row_names, first.row_names)
        columns = self._axis(self.destinations, matrix.cells.T, matrix.column_names, first.column_names)
        pairs = (rows[:, None] * len(self.destinations) + columns).ravel()
        modes = np.full(len(pairs), self._mode(choice.mode)) if choice.mode else None
        self._refuse_gaps(matrix.cells)
        self.sources.append(
            _Source(pairs, modes, [Column(choice.role or "", matrix.cells.ravel(), choice.label)])
        )

    def _axis(
        self, places: Places, cells: Positions, names: Positions | None, usual: Positions | None
    ) -> Positions:
        if names is not None and places.is_named:
            found = places.indices(names, cells[:, 0])
            places.refuse_twice(names, found)
            return found
        found = np.arange(len(places)) if usual is None or not places.is_named else places.indices(usual)
        if len(cells) != len(found):
            raise InputError(
                f"the table {self.book.span(cells)} has no names and {len(cells):,} lines for "
                f"{len(found):,} {places.side}s. Give it one for each, or add names."
            )
        return found

    def _refuse_gaps(self, cells: Positions) -> None:
        """Where spaces part the cells, a short line does not show which value is missing."""
        if cells.size and self.book.sheet_of(cells.max()).separator == " ":
            for cell in cells[self.book.kind[cells] == EMPTY][:1]:
                line = self.book.locate(cell)[1] + 1
                raise InputError(
                    f"line {line} has too few values, up to {self.book.address(cell)}. Write a "
                    f"dash for each empty cell."
                )

    def add_lanes(
        self, lanes: Lanes, origins: Positions, destinations: Positions, is_one_of_many: bool
    ) -> None:
        book = self.book
        numbers = np.column_stack([column.cells for column in lanes.columns])
        costs = numbers[:, [column.role == "cost" for column in lanes.columns]]
        is_idle = np.asarray((book.kind[costs if costs.size else numbers] <= MARK).all(axis=1))
        cells = numbers[np.arange(len(numbers)), (book.kind[numbers] != EMPTY).argmax(axis=1)]
        starts = self.origins.indices(origins, cells, is_idle)
        ends = self.destinations.indices(destinations, cells, is_idle)
        keep = (starts >= 0) & (ends >= 0)
        self._refuse_gaps(numbers[keep])
        pairs = (starts * len(self.destinations) + ends)[keep]
        named = lanes.modes
        if named is None and lanes.carriers is not None and len(np.unique(pairs)) < len(pairs):
            named = lanes.carriers
        titled = next(filter(None, map(mode_in, lanes.titles)), None) if is_one_of_many else None
        for mode in dict.fromkeys(c.mode for c in lanes.columns):
            columns = [Column(c.role, c.cells[keep], c.label) for c in lanes.columns if c.mode == mode]
            if named is not None and not mode:
                modes: Positions | None = self._modes(named[keep])
            else:
                modes = np.full(len(pairs), self._mode(mode or titled)) if mode or titled else None
            self.sources.append(_Source(pairs, modes, columns))

    def _modes(self, cells: Positions) -> Positions:
        self.book.refuse_faults(cells)
        self.book.used[cells] = True
        codes, first, inverse = np.unique(self.book.code[cells], return_index=True, return_inverse=True)
        found = nowhere(len(codes))
        for k in np.argsort(first).tolist():
            found[k] = self._mode(self.book.text(cells[first[k]]))
        return found[inverse]

    def columns(self, numbers: Numbers) -> dict[str, list[object] | Floats]:
        """The open routes, column by column as Problem takes them."""
        priced = [source for source in self.sources if source.has_cost]
        pairs = np.concatenate([source.pairs for source in priced])
        modes = np.concatenate([nowhere(len(s.pairs)) if s.modes is None else s.modes for s in priced])
        costs = np.concatenate([c.cells for source in priced for c in source.columns if c.role == "cost"])
        self._refuse_repeats(pairs, modes, costs)
        values = {"cost": self._gather("cost", pairs, modes, np.ones(len(pairs), bool), numbers)[0]}
        is_open = ~np.isnan(values["cost"])
        self.closed = costs[~is_open]
        for role in list(KEYS)[1:]:
            if any(column.role == role for source in self.sources for column in source.columns):
                values[role], cells = self._gather(role, pairs, modes, is_open, numbers)
                if role == "time" and (self.book.kind[cells] != EMPTY).any():
                    self._refuse_untimed(
                        is_open & np.isnan(values[role]), cells, costs, pairs, modes, numbers
                    )
        starts, ends = np.divmod(pairs[is_open], len(self.destinations))
        found: dict[str, list[object] | Floats] = {
            "origin": np.array(self.origins.names, object)[starts].tolist(),
            "destination": np.array(self.destinations.names, object)[ends].tolist(),
        }
        if modes.any():
            found["mode"] = np.array(self.mode_names, object)[modes[is_open]].tolist()
        return found | {KEYS[role]: np.ma.masked_invalid(column[is_open]) for role, column in values.items()}

    def _describe(self, pair: int, mode: int) -> str:
        start, end = divmod(int(pair), len(self.destinations))
        return describe_route(self.origins.names[start], self.destinations.names[end], self.mode_names[mode])

    def _refuse_repeats(self, pairs: Positions, modes: Positions, cells: Positions) -> None:
        keys = pairs * len(self.mode_names) + modes
        order = np.argsort(keys, kind="stable")
        for k in np.flatnonzero(np.diff(keys[order]) == 0)[:1]:
            one, other = order[k : k + 2]
            several = " or choose sheets with --sheet," if len(self.book.sheets) > 1 else ""
            raise InputError(
                f"the route {self._describe(pairs[one], modes[one])} is given twice, in "
                f"{self.book.address(cells[one])} and {self.book.address(cells[other])}. "
                f"Remove one,{several} or tell them apart in a column headed 'Mode'."
            )

    def _gather(
        self, role: str, pairs: Positions, modes: Positions, is_open: np.ndarray, numbers: Numbers
    ) -> tuple[Floats, Positions]:
        values, cells = np.full(len(pairs), np.nan), nowhere(len(pairs))
        start = 0
        for source in self.sources:
            own = np.arange(start, start + len(source.pairs)) if source.has_cost else None
            start += 0 if own is None else len(own)
            for column in (column for column in source.columns if column.role == role):
                routes, found = (
                    (own, column.cells) if own is not None else self._join(source, column, pairs, modes)
                )
                self.book.used[found] = True
                routes, found = routes[is_open[routes]], found[is_open[routes]]
                again = routes[cells[routes] > 0][:1]
                self._refuse_repeats(
                    np.repeat(pairs[again], 2),
                    np.repeat(modes[again], 2),
                    np.append(cells[again], found[np.isin(routes, again)]),
                )

                def describe(k: int, routes: Positions = routes) -> str:
                    return f"the {WORDS[role]} of {self._describe(pairs[routes[k]], modes[routes[k]])}"

                values[routes], cells[routes] = numbers.read(found, role, describe, column.label), found
        return values, cells

    def _join(
        self, source: _Source, column: Column, pairs: Positions, modes: Positions
    ) -> tuple[Positions, Positions]:
        """The routes that a table without costs speaks of, and its cell for each."""
        if not len(source.pairs):
            return nowhere(), nowhere()
        count = len(self.mode_names)
        own_modes = nowhere(len(source.pairs)) if source.modes is None else source.modes
        self._refuse_repeats(source.pairs, own_modes, column.cells)
        keys = source.pairs * count + own_modes
        wanted = pairs * count + (0 if source.modes is None else modes)
        order = np.argsort(keys)
        at = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)]
        routes = np.flatnonzero(keys[at] == wanted)
        return routes, column.cells[at[routes]]

    def _refuse_untimed(
        self,
        untimed: np.ndarray,
        cells: Positions,
        costs: Positions,
        pairs: Positions,
        modes: Positions,
        numbers: Numbers,
    ) -> None:
        if not untimed.any():
            return
        k = int(untimed.argmax())
        route = self._describe(pairs[k], modes[k])
        remedy = f"Give it a time, or close it with a dash in {self.book.address(costs[k])}."
        if not cells[k]:
            raise InputError(f"the route {route} has a cost but no time, as others have. {remedy}")
        numbers.refuse(untimed, cells, lambda _: f"the time of {route}", f", but the route is open. {remedy}")
