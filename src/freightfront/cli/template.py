"""`freightfront template`."""

import argparse
from pathlib import Path

from ..model.errors import InputError
from ..report.files import atomic_write, refuse_unwritable
from ..report.terminal.shell import quoted
from ..report.workbooks.template import write
from .process import OK
from .streams import tell


def run(args: argparse.Namespace) -> int:
    if Path(args.out).suffix.lower() != ".xlsx":
        raise InputError(f"Cannot write {args.out}: the template is a workbook. End the name in .xlsx.")
    refuse_unwritable(args.out)
    if Path(args.out).is_file() and Path(args.out).stat().st_size:  # it may hold a day's typing
        raise InputError(f"{args.out} exists, and would be overwritten. Choose another name, or delete it.")
    with atomic_write(args.out) as file:
        write(file, has_products=args.products)
    tell(f"Wrote {args.out}. Fill it in, then run: freightfront solve {quoted(args.out)}")
    return OK
