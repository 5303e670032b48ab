"""`freightfront sweep`."""

from __future__ import annotations

import argparse
import functools
from typing import TYPE_CHECKING

from ..model.errors import counted
from ..report.files import same_file
from ..report.outputs import SWEEP
from .common import add_problem_arguments, load_problem
from .delivery import refuse_bad_outputs
from .many_fronts import Run, add_run_flags
from .streams import screen_width, tell

if TYPE_CHECKING:
    from ..readers.results import StoredSweep


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--flow", required=True, metavar="FROM:TO:STEP", help="the total flows, TO included")
    add_run_flags(parser, SWEEP, "SWEEP")
    add_problem_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from ..readers.results import read_sweep
    from ..report.data.sweep_json import pieces
    from ..report.terminal.sweep import sweep_lines
    from ..sweeping.flows import as_flows
    from ..sweeping.sweep import sweep

    refuse_bad_outputs(args, SWEEP)
    flows, problem = as_flows(args.flow), load_problem(args)
    stored = None if args.resume is None else read_sweep(args.resume)
    if stored and any(same_file(args.resume, path) for path in args.output):
        flows = _with_stored_flows(flows, stored, args.resume)
    work = Run(args, pieces, len(flows))
    result = work.solve(functools.partial(sweep, problem, flows, resume=stored))
    return work.deliver(result, SWEEP, sweep_lines(result, screen_width(), everything=args.all))


def _with_stored_flows(flows: tuple[float, ...], stored: StoredSweep, path: str) -> tuple[float, ...]:
    """Replacing the file must not drop the fronts in it that lie outside the range."""
    from ..report.content.sweep import swept_flow

    others = set(map(swept_flow, stored.fronts)) - set(flows)
    if others:
        tell(f"{path} also holds {counted(len(others), 'other flow')}, which the sweep keeps.")
    return tuple(sorted({*flows, *others}))
