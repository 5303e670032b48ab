"""`freightfront convert`."""

import argparse

from ..report.outputs import PROBLEM
from .common import OK, add_problem_arguments, load_problem
from .streams import screen_width, show, tell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("out", metavar="OUT", help=f"the problem as it was read: a {PROBLEM.endings} file")


def run(args: argparse.Namespace) -> int:
    from ..report.terminal.problem import problem_lines

    PROBLEM.refuse(args.out, [args.file])
    problem = load_problem(args)
    PROBLEM.write(problem, args.out)
    show(problem_lines(problem, screen_width()))
    tell(f"Wrote {args.out}.")
    return OK
