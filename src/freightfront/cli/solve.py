"""`freightfront solve`."""

from __future__ import annotations

import argparse
import logging
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..model.errors import counted
from ..model.problem import Problem
from ..model.result import Result
from ..model.shipments import Shipment
from ..report.checkpoint import Checkpoint
from ..report.data import result_json
from ..report.outputs import FRONT
from ..report.terminal.front import front_lines
from ..report.terminal.shell import quoted
from ..report.text import percent
from .arguments import solver_options
from .delivery import checkpoint_paths, deliver, refuse_bad_outputs
from .inputs import load_problem, load_with_plan
from .streams import clock, live_line, screen_width, tell
from .workers import place_options

if TYPE_CHECKING:
    from ..solving import Progress


def run(args: argparse.Namespace) -> int:
    refuse_bad_outputs(args, FRONT)
    problem, start = (load_problem(args), None) if args.start is None else load_with_plan(args, args.start)
    front, interrupted = _solve(problem, start, args)
    for wanted in args.plan:
        if wanted > len(front.points):
            tell(f"There is no plan {wanted}: the front has {counted(len(front.points), 'plan')}.")
    status = deliver(
        args,
        write=lambda path: FRONT.write(front, path),
        json_pieces=result_json.pieces(front),
        lines=front_lines(front, screen_width(), everything=args.all, plans=args.plan),
        interrupted=interrupted,
        empty=not front.points,
    )
    if front.stop_reason == "total_flow":
        tell("To search for a larger total flow, allow a longer --time-limit.")
    elif front.stop_reason in ("time_limit", "interrupt") and front.points:
        saved = checkpoint_paths(args)
        way = (
            f"add --resume {quoted(saved[0])}"
            if saved
            else "allow a longer --time-limit, and add -o front.json so that the run can be resumed"
        )
        tell(f"{'Interrupted. ' * interrupted}To go on, {way}.")
    elif interrupted:
        tell("Interrupted.")
    elif front.stop_reason == "time_limit":
        tell("To find a plan, allow a longer --time-limit, or give one with --start.")
    return status


def _solve(
    problem: Problem, start: Sequence[Shipment] | None, args: argparse.Namespace
) -> tuple[Result, bool]:
    """The front, and whether Ctrl-C cut it short."""
    from ..entry import solve  # Numba is slow to load, so bad input is refused first
    from ..solving import Interrupted

    if args.verbose:
        logging.getLogger("freightfront").setLevel(logging.DEBUG)  # until the command ends
    view = LiveView()
    checkpoint = Checkpoint(checkpoint_paths(args), result_json.pieces)

    def improved(progress: Progress) -> None:
        view.update(progress)
        if progress.front.points:
            checkpoint.offer(progress.front)

    options = solver_options(args) | {"resume": args.resume} | place_options(args)
    front: Result | None = None
    try:
        with checkpoint, live_line(view.describe):
            front = solve(problem, total_flow=args.flow, start=start, callback=improved, **options)
        return front, False
    except Interrupted as stop:
        return stop.front, True
    except KeyboardInterrupt:  # it came just before or after the solve, or came twice
        if (front := front or view.front) is None:
            raise
        return front, True


class LiveView:
    """The line that shows a solve at work. Its clock runs on between improvements."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._latest: tuple[Progress | None, float] = (None, self._began)

    @property
    def front(self) -> Result | None:
        return self._latest[0].front if self._latest[0] else None

    def update(self, progress: Progress) -> None:
        self._latest = (progress, time.monotonic())

    def describe(self) -> str:
        from ..kernels import loading

        progress, then = self._latest
        since = time.monotonic() - then
        if compiling := loading.progress():
            plans = counted(len(progress.front.points) if progress else 0, "plan")
            return f"{compiling} | {plans} | {clock(time.monotonic() - self._began)} so far"
        if progress is None:
            return f"Starting | {clock(since)}"
        gap = progress.front.widest_gap
        parts = [counted(len(progress.front.points), "plan")]
        parts += [] if gap is None else [f"widest gap {percent(gap)}"]
        if progress.time_left is None:
            parts.append(f"{clock(progress.elapsed + since)} so far")
        else:
            parts.append(f"{clock(progress.time_left - since)} left")
        return " | ".join([*parts, "Ctrl-C stops and keeps the front"])
