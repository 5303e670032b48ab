"""`freightfront convert`."""

import argparse
import importlib
from pathlib import Path

from ..model.errors import InputError
from ..report.files import atomic_write, refuse_unwritable
from .common import OK, add_problem_arguments, load_problem
from .streams import screen_width, show, tell

_WRITERS = {".json": "problem_json", ".xlsx": "problem_workbook"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("out", metavar="OUT", help="the problem as it was read: a .json or .xlsx file")


def run(args: argparse.Namespace) -> int:
    from ..report.terminal_problem import problem_lines

    writer = _WRITERS.get(Path(args.out).suffix.lower())
    if writer is None:
        raise InputError(f"Cannot write {args.out}: the ending chooses the format. End it in .json or .xlsx.")
    refuse_unwritable(args.out, [args.file])
    problem = load_problem(args)
    with atomic_write(args.out) as file:
        importlib.import_module(f"..report.{writer}", __package__).write(problem, file)
    show(problem_lines(problem, screen_width()))
    tell(f"Wrote {args.out}.")
    return OK
