"""What the commands share: the flags that name a problem, and the two output streams."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

from ..report.text import printable
from .sheet_flags import add_sheet_flags, sheet_options

if TYPE_CHECKING:
    from ..model.problem import Problem

OK, FAULT_FOUND, BAD_INPUT, INFEASIBLE, INTERNAL_ERROR, INTERRUPTED = 0, 1, 2, 3, 70, 130


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="the problem: JSON, a spreadsheet, or a folder of tables"
    )
    parser.add_argument(
        "--format",
        choices=("sun", "agarwal", "roberti", "orlib"),
        help="read FILE as a public benchmark format",
    )
    add_sheet_flags(parser)


def load_problem(args: argparse.Namespace) -> Problem:
    from ..readers import read

    problem = read(args.file, format=args.format, **sheet_options(args))
    for notice in problem.notices:
        tell(notice)
    return problem


def tell(message: str) -> None:
    """A notice or an error, on standard error."""
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)
