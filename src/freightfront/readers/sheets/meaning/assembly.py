"""Putting the tables of a book together as one problem."""

import numpy as np

from ....model.errors import InputError, listing, seen
from ....model.instance import TotalFlow
from ....model.problem import Problem, instance_of, with_notices
from ....model.routes import RouteColumns
from .. import vocabulary as v
from ..book import NUMBER, TEXT, Book, Positions
from ..layout.settings import means_most
from ..layout.tables import Amounts, Lanes, Tables
from ..words import mentions
from . import account
from .choice import Choice, choose_matrices
from .numbers import Numbers
from .places import SIDES, Places, agreed, best_names, keys_of
from .routes import WORDS, Routes
from .slips import absent_places, mistyped_names
from .steps import origin_charges, origin_steps

Ends = tuple[Lanes, Positions, Positions]


def assemble(book: Book, tables: Tables, flow: list[int], decimal: str | None, rows: str | None) -> Problem:
    """The problem, with notices of what was read."""
    notes = list(tables.notes)
    tables.lanes = [lanes for lanes in tables.lanes if lanes.columns]
    _settle_lane_columns(tables, notes)
    _refuse_unclear_fixed_costs(book, tables)
    _refuse_missing_amounts(book, tables)
    matrices = choose_matrices(book, tables, rows, notes)
    lanes = [_ends(book, each, tables.amounts) for each in tables.lanes]
    _refuse_missing_costs(book, tables, matrices)
    origins, destinations = (_places(book, role, tables, matrices, lanes) for role in SIDES)
    routes = Routes(book, origins, destinations)
    for choice in matrices:
        routes.add_matrix(choice, matrices[0].matrix)
        notes += absent_places(book, choice, origins, destinations)
    for ends in lanes:
        routes.add_lanes(
            *ends, is_one_of_many=len(lanes) + len(matrices) > 1 and _has_rivals(tables, matrices)
        )
    charges = origin_charges(book, tables.amounts, origins, destinations)
    amounts = [each for side in (origins, destinations) for each, *_ in side.sources] + charges
    in_use = [each.cells for each in amounts] + [c.cells for source in routes.sources for c in source.columns]
    numbers = Numbers(book, [*in_use, np.array(flow, np.int64)], decimal)
    columns = routes.columns(numbers)
    problem = Problem(
        origins=origins.names,
        destinations=destinations.names,
        supply=origins.amounts(numbers),
        demand=destinations.amounts(numbers),
        routes=RouteColumns(columns),  # type: ignore[arg-type]
        origin_steps=origin_steps(book, charges, origins, numbers),
        total_flow=_flow(book, flow, numbers),
    )
    _refuse_stray_lanes(book, tables, origins, destinations)
    starts, stops = np.divmod(np.concatenate([source.pairs for source in routes.sources]), len(destinations))
    notes += mistyped_names(book, origins, problem.supply, starts, stops)
    notes += mistyped_names(book, destinations, problem.demand, stops, starts)
    summary = _summary(book, problem, matrices, tables.lanes, amounts, flow)
    notes += numbers.notes + account.closed_routes(book, routes.closed) + _unreached(problem)
    return with_notices(problem, [*summary, *dict.fromkeys(notes)])


def _has_rivals(tables: Tables, matrices: list[Choice]) -> bool:
    costs = [column for lanes in tables.lanes for column in lanes.columns if column.role == "cost"]
    return len(costs) + sum(choice.role == "cost" for choice in matrices) > 1


def _settle_lane_columns(tables: Tables, notes: list[str]) -> None:
    """Two headings depend on the rest of the file: "Capacity", and "Cost per truck" with no other cost."""
    has_cost = tables.matrices or any(c.role == "cost" for lanes in tables.lanes for c in lanes.columns)
    lacks_supply = "supply" in tables.missing()
    for lanes in tables.lanes:
        roles = {column.role for column in lanes.columns}
        for column in list(lanes.columns):
            if column.is_forced:
                continue
            if column.role == "capacity" and lacks_supply and not mentions(column.label, v.ROUTE | v.FLOW):
                lanes.columns.remove(column)
                tables.amounts.append(Amounts("supply", column.cells, lanes.origins, repeats=True))
            elif (
                column.role == "charge"
                and not has_cost
                and "load" not in roles
                and not mentions(column.label, v.FIXED)
            ):
                column.role = "cost"
                notes.append(f"No column is labelled as unit costs, so {seen(column.label)} serves as them.")


def _refuse_unclear_fixed_costs(book: Book, tables: Tables) -> None:
    """Where supply is repeated on each lane, a "Fixed cost" that is repeated likewise may be the origin's."""
    for lanes in tables.lanes:
        if not any(each.role == "supply" and each.names is lanes.origins for each in tables.amounts):
            continue
        for column in lanes.columns:
            is_vague = mentions(column.label, v.FIXED) and not mentions(column.label, v.ROUTE | v.VEHICLE)
            if column.role != "charge" or column.is_forced or not is_vague:
                continue
            pairs = np.unique(book.code[np.stack([lanes.origins[0], column.cells])], axis=1)
            if len(keys_of(book, lanes.origins[0])) == pairs.shape[1] < len(column.cells) and np.ptp(
                pairs[1]
            ):
                cell = int(column.cells[0])
                raise InputError(
                    f"{seen(column.label)} in {book.span(column.cells)} has one value for each origin. Add "
                    f"{book.flag(cell, 'fixed')} if an origin pays it once, or {book.flag(cell, 'charge')} "
                    "if each route does."
                )


def _refuse_missing_amounts(book: Book, tables: Tables) -> None:
    missing = sorted(tables.missing(), reverse=True)
    if not (book.kind >= NUMBER).any():
        raise InputError(
            "there are no numbers in it. `freightfront template OUT.xlsx` writes a workbook to start from."
        )
    if missing:
        found = [account.source(book, each.role, each.cells) for each in tables.amounts]
        found += [account.source(book, "a table", matrix.cells) for matrix in tables.matrices]
        found += [account.source(book, "lanes", lanes.origins[0]) for lanes in tables.lanes]
        for matrix in tables.matrices[:1]:
            found += [
                f"{book.quoted(cell)}, which is no number"
                for cell in matrix.cells[book.kind[matrix.cells] == TEXT][:1]
            ]
        labels = " and ".join(f"'{role.title()}'" for role in missing)
        raise InputError(
            f"no {' and no '.join(missing)} was found"
            + (f", only {account.short_list(found)}" if found else "")
            + f". Label a row or column {labels}, or name its heading or range, "
            f"as in --read-as F1={missing[0]}."
        )


def _refuse_missing_costs(book: Book, tables: Tables, matrices: list[Choice]) -> None:
    columns = [column for lanes in tables.lanes for column in lanes.columns]
    if any(each.role == "cost" for each in matrices) or any(column.role == "cost" for column in columns):
        return
    left = np.flatnonzero(book.kind == NUMBER)
    for each in tables.amounts:
        left = np.setdiff1d(left, each.cells)
    first = (
        [m.cells[0, 0] for m in tables.matrices]
        + [c.cells[0] for c in columns if len(c.cells)]
        + left[:1].tolist()
    )
    hint = (
        f" If the table or column at {book.address(first[0])} holds them, add "
        f"{book.flag(int(first[0]), 'cost')}."
        if first
        else ""
    )
    raise InputError(
        f"no unit costs were found. Title a table 'Cost', or head a column of the lanes so.{hint}"
    )


def _ends(book: Book, lanes: Lanes, amounts: list[Amounts]) -> Ends:
    known = [
        set().union(
            *(
                keys_of(book, n)
                for each in amounts
                if each.role == role and not each.repeats
                for n in each.names
            )
        )
        for role in SIDES
    ]
    origins, destinations = (
        best_names(book, lanes.origins, known[0]),
        best_names(book, lanes.destinations, known[1]),
    )
    if lanes.ends_assumed and len(keys_of(book, origins) & known[1]) > len(keys_of(book, origins) & known[0]):
        origins, destinations = destinations, origins
    return lanes, origins, destinations


def _places(book: Book, role: str, tables: Tables, matrices: list[Choice], lanes: list[Ends]) -> Places:
    sends = role == "supply"
    axes = [choice.matrix.row_names if sends else choice.matrix.column_names for choice in matrices]
    named_by_routes = axes + [starts if sends else ends for _, starts, ends in lanes]
    routed = set().union(*(keys_of(book, names) for names in named_by_routes))
    candidates = [each for each in tables.amounts if each.role == role]
    candidates = [each for each in candidates if book.forced_role(each.label) or each.is_given] or candidates
    candidates = [each for each in candidates if not each.assumed] or candidates
    named = [(each, best_names(book, each.names, routed)) for each in candidates if each.names]
    related = [(each, names) for each, names in named if keys_of(book, names) & routed]
    in_order = [each for each in candidates if not each.names]
    places = Places(book, role)
    for each, names in related or (named if not in_order else []):
        shared = any(
            other.role != role and other.role in SIDES and _same(other, each) for other in tables.amounts
        )
        places.add_named(each, names, routed, shared)
    for each in in_order:
        if len(each.cells) > 1 or not (places.names or any(len(other.cells) > 1 for other in in_order)):
            places.add_in_order(each, axes[0] if axes else None)
    return places


def _same(one: Amounts, other: Amounts) -> bool:
    return bool(one.names and other.names) and np.array_equal(one.names[0], other.names[0])


def _flow(book: Book, cells: list[int], numbers: Numbers) -> TotalFlow:
    given = np.array(cells, np.int64)
    if not cells or all(means_most(book.text_of(code)) for code in book.code[given]):
        return "max" if cells else None
    values = numbers.read(given, "flow", lambda _: "the total flow")
    numbers.refuse(np.isnan(values), given, lambda _: "the total flow", ". Write a number, or max.")
    return float(agreed(book, values, given, np.zeros_like(given), ["the problem"], "total flow")[0])


def _refuse_stray_lanes(book: Book, tables: Tables, origins: Places, destinations: Places) -> None:
    """Rows that look like lanes, but were cut off from their heading, must not drop out of the problem."""
    for cell in tables.first_rows if tables.lanes else ():
        names = [book.text(each) for each in cell if book.kind[each] == TEXT]
        if (
            len(names) > 1
            and not book.used[cell].any()
            and any(map(origins.has, names))
            and any(map(destinations.has, names))
        ):
            raise InputError(
                f"{book.span(cell)} looks like a lane, but stands under no heading that is "
                f"understood. Join it "
                f"to the other lanes, or give its table the same heading, or its range to "
                f"--read-as with =unused."
            )


def _unreached(problem: Problem) -> list[str]:
    table = instance_of(problem).routes
    sides = (("leaves", problem.origins, table.origin), ("reaches", problem.destinations, table.destination))
    idle = {
        verb: [names[k] for k in np.flatnonzero(np.bincount(ends, minlength=len(names)) == 0)]
        for verb, names, ends in sides
    }
    return [f"No route {verb} {listing(names)}." for verb, names in idle.items() if names]


def _summary(
    book: Book,
    problem: Problem,
    matrices: list[Choice],
    lanes: list[Lanes],
    amounts: list[Amounts],
    flow: list[int],
) -> list[str]:
    parts = [
        account.source(
            book,
            WORDS[c.role or ""],
            c.matrix.cells,
            c.label if c.role != "cost" or mentions(c.label, v.COST) else "",
        )
        for c in matrices
    ]
    parts += [
        account.source(book, WORDS[c.role], c.cells, c.label)
        for each in lanes
        for c in each.columns
        if len(c.cells)
    ]
    for each in amounts:
        what = each.role if each.role in SIDES else "origin charges"
        cells = each.cells[book.used[each.cells]] if book.used[each.cells].any() else each.cells
        parts.append(
            account.source(book, what, cells, book.text(each.label)) + " (by its position)" * each.assumed
        )
    parts += [account.source(book, "total flow", np.array(flow[:1]))] if flow else []
    sizes = (
        (len(problem.origins), "origin"),
        (len(problem.destinations), "destination"),
        (len(instance_of(problem).routes), "route"),
    )
    counts = [account.count(*size) for size in sizes]
    return [f"Read {counts[0]}, {counts[1]} and {counts[2]}: {'; '.join(parts)}."]
