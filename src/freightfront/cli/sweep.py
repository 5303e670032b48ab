"""`freightfront sweep`."""

from __future__ import annotations

import argparse
import contextlib
import importlib
import logging
import time
from typing import TYPE_CHECKING

from ..model.shell import quoted
from ..report.files import same_file
from ..report.outputs import SWEEP
from ..report.text import counted
from . import solver_flags
from .common import add_problem_arguments, load_problem
from .delivery import add_output_flags, checkpoint_paths, deliver, refuse_bad_outputs
from .streams import clock, live_line, screen_width, tell

if TYPE_CHECKING:
    from ..readers.results import StoredSweep
    from ..sweeping.result import Sweep


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--flow", required=True, metavar="FROM:TO:STEP", help="the total flows, TO included")
    add_output_flags(parser, SWEEP)
    solver_flags.add_solver_flags(parser, limit_covers="EACH front", default_threads="1 for each front")
    add("--resume", metavar="SWEEP.json", help="skip the fronts that it finished; it may be the -o file too")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=solver_flags.whole(1), metavar="N", help="default: one per core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="solve on the Dask cluster at this address")
    add_problem_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from ..report.data import sweep_json
    from ..report.terminal.sweep import sweep_lines

    refuse_bad_outputs(args, SWEEP)
    if args.scheduler:
        _quieten_dask()
    result, cause = _sweep(args)
    status = deliver(
        args,
        write=lambda path: SWEEP.write(result, path),
        json_pieces=sweep_json.pieces(result),
        lines=sweep_lines(result, screen_width(), everything=args.all),
        interrupted=isinstance(cause, KeyboardInterrupt),
        empty=not result.fronts,
    )
    if isinstance(cause, Exception):
        raise cause
    if cause:
        saved = checkpoint_paths(args)
        tell(f"Interrupted. To go on, add --resume {quoted(saved[0])}." if saved else "Interrupted.")
    return status


def _quieten_dask() -> None:
    """It logs tracebacks for the faults, such as a lost scheduler, that the sweep explains in a sentence."""
    with contextlib.suppress(ImportError):
        importlib.import_module("distributed")  # which sets up its own handlers
    for name in ("distributed", "distributed.client", "tornado", "tornado.application", "asyncio"):
        logging.getLogger(name).handlers = [logging.NullHandler()]


def _sweep(args: argparse.Namespace) -> tuple[Sweep, BaseException | None]:
    """The sweep, and what cut it short. A failure does not cost the fronts that were finished before it."""
    from ..readers.results import read_sweep
    from ..report.checkpoint import Checkpoint
    from ..report.data.sweep_json import pieces
    from ..sweeping.flows import as_flows
    from ..sweeping.sweep import SweepInterrupted, sweep

    flows, problem = as_flows(args.flow), load_problem(args)
    stored = None if args.resume is None else read_sweep(args.resume)
    if stored and any(same_file(args.resume, path) for path in args.output):
        flows = _with_stored_flows(flows, stored, args.resume)
    view, checkpoint = LiveView(len(flows)), Checkpoint(checkpoint_paths(args), pieces)

    def arrived(so_far: Sweep) -> None:
        if view.sweep is not None:  # the first call brings nothing new
            checkpoint.offer(so_far)
        view.sweep = so_far

    options = solver_flags.solver_options(args)
    options.update(workers=args.workers, scheduler=args.scheduler, resume=stored)
    try:
        with checkpoint, live_line(view.describe):
            return sweep(problem, flows, callback=arrived, **options), None
    except SweepInterrupted as stop:
        return stop.sweep, stop
    except (Exception, KeyboardInterrupt) as error:
        if view.sweep is None or not view.sweep.fronts:
            raise
        return view.sweep, error


def _with_stored_flows(flows: tuple[float, ...], stored: StoredSweep, path: str) -> tuple[float, ...]:
    """Replacing the file must not drop the fronts in it that lie outside the range."""
    from ..report.content.sweep import swept_flow

    others = set(map(swept_flow, stored.fronts)) - set(flows)
    if others:
        tell(f"{path} also holds {counted(len(others), 'other flow')}, which the sweep keeps.")
    return tuple(sorted({*flows, *others}))


class LiveView:
    def __init__(self, flows: int) -> None:
        self.sweep: Sweep | None = None
        self._flows, self._began = flows, time.monotonic()

    def describe(self) -> str:
        done = self._flows - len(self.sweep.unfinished) if self.sweep else 0
        elapsed = clock(time.monotonic() - self._began)
        return f"{done:,} of {counted(self._flows, 'front')} | {elapsed} so far | Ctrl-C stops and keeps them"
