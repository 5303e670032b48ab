"""Today's plan, as `solve --start` and `check` take it: a file, FILE:SHEET, or just a sheet."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from ..report.files import same_file
from .common import load_problem

if TYPE_CHECKING:
    from ..model.problem import Problem
    from ..model.shipments import Shipment

PLAN_HELP = "a spreadsheet or JSON file, FILE:SHEET, or the name of a sheet of the problem's workbook"

_FILE_ENDINGS = (".json", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


def plan_source(args: argparse.Namespace, given: str) -> str:
    """A word that is no file, and does not look like one, names a sheet."""
    from ..readers.plans import file_and_sheet
    from ..readers.problems import is_json

    path = file_and_sheet(given)[0]
    is_word = not (os.path.exists(path) or given.lower().endswith(_FILE_ENDINGS) or set(given) & set("/\\:"))  # noqa: PTH110
    return f"{args.file}:{given}" if is_word and not is_json(file_and_sheet(args.file)[0]) else given


def load_with_plan(args: argparse.Namespace, given: str) -> tuple[Problem, tuple[Shipment, ...]]:
    from ..readers.plans import as_plan, file_and_sheet

    source = plan_source(args, given)
    path, sheet = file_and_sheet(source)
    problem = load_problem(args, plan_sheet=sheet if same_file(path, args.file) else None)
    return problem, as_plan(source, problem, "the plan", decimal=args.decimal, encoding=args.encoding)
