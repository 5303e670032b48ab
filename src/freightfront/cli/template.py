"""`freightfront template`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.errors import InputError
from ..model.shell import quoted
from ..report.files import atomic_write, refuse_unwritable
from .common import OK
from .streams import tell

if TYPE_CHECKING:
    from ..model.problem import Problem

_GUIDE = (
    "A Freightfront workbook",
    "Type your own figures over the examples, save, and run: freightfront solve THIS.xlsx -o report.html",
    "Origins and Destinations: one line for each place, with what it can send or wants to receive.",
    "Lanes: one line for each route that exists. Only Origin, Destination and Unit cost are needed.",
    "    Mode tells apart several routes between the same two places. Time is in any one unit.",
    "    Route charge is paid once if the route is used or, with a Load size, once for each load begun.",
    "    Route capacity is the most that the route can carry. Leave it empty for no limit.",
    "Origin steps: a Charge is paid when the origin sends more than Above. Steps add up. The "
    "sheet is optional.",
    "Settings: leave Total flow empty to ship all that supply and demand allow, or give an amount, or max.",
)
_KEYS = ("origin", "destination", "mode", "unit_cost", "time", "route_charge", "load_size", "route_capacity")
_LANES = (
    ("North", "Lyon", "road", 6.5, 19, 120, 33, None),
    ("North", "Lyon", "air", 19.5, 5, 360, 20, 60),
    ("North", "Graz", "road", 4, 14, 150, 33, None),
    ("North", "Bari", "rail", 5, 30, 200, None, 70),
    ("North", "Bari", "air", 22, 6, 400, 20, None),
    ("South", "Lyon", "road", 3, 9, 80, 33, None),
    ("South", "Graz", "road", 2.5, 8, 60, 33, None),
    ("South", "Bari", "road", 5, 12, 100, 33, None),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", metavar="OUT.xlsx", help="the new workbook, filled in with an example")


def run(args: argparse.Namespace) -> int:
    from ..report.workbooks.problem import write

    if Path(args.out).suffix.lower() != ".xlsx":
        raise InputError(f"Cannot write {args.out}: the template is a workbook. End the name in .xlsx.")
    refuse_unwritable(args.out)
    if Path(args.out).is_file() and Path(args.out).stat().st_size:  # it may hold a day's typing
        raise InputError(f"{args.out} exists, and would be overwritten. Choose another name, or delete it.")
    with atomic_write(args.out) as file:
        write(example(), file, guide=_GUIDE)
    tell(f"Wrote {args.out}. Fill it in, then run: freightfront solve {quoted(args.out)}")
    return OK


def example() -> Problem:
    from ..model.problem import Problem

    return Problem(
        supply={"North": 160, "South": 110},
        demand={"Lyon": 70, "Graz": 60, "Bari": 80},
        routes=[dict(zip(_KEYS, lane, strict=True)) for lane in _LANES],
        origin_steps={
            "North": [{"above": 0, "charge": 300}, {"above": 120, "charge": 150}],
            "South": [{"above": 0, "charge": 450}],
        },
    )
