"""`freightfront explain`."""

import argparse
import sys
import time

from .. import entry, solving
from ..explaining import Explanation, compared, walk_through
from ..textbook.documents import STEPS, terminal
from ..textbook.documents.outline import outline
from .delivery import deliver
from .inputs import load_problem
from .streams import clock, live_line, screen_width, tell


def run(args: argparse.Namespace) -> int:
    for path in args.output:
        STEPS.refuse(path, (args.file, args.start))
    explanation, interrupted = _explain(args)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    status = deliver(
        args,
        write=lambda path: STEPS.write(explanation, path),
        json_pieces=(),
        lines=terminal.render(outline(explanation), screen_width(), encoding),
        interrupted=interrupted,
        empty=False,
    )
    if interrupted:
        tell("Interrupted.")
    return status


def _explain(args: argparse.Namespace) -> tuple[Explanation, bool]:
    """The explanation, and whether Ctrl-C cut its comparison short."""
    problem = load_problem(args)
    began = time.monotonic()
    with live_line(lambda: f"Working {args.method} | {clock(time.monotonic() - began)}"):
        worked = walk_through(
            problem, args.method, args.start, args.start_rule, args.flow, args.deadline, args.time_limit
        )
    try:
        with live_line(
            lambda: f"Solving exactly, to compare | {clock(time.monotonic() - began)} | Ctrl-C skips this"
        ):
            front = entry.solve(worked.problem, deadline=args.deadline, time_limit=args.time_limit)
        return compared(worked, front), False
    except solving.Interrupted as stop:
        return compared(worked, stop.front) if stop.front.points else worked, True
    except KeyboardInterrupt:
        return worked, True
