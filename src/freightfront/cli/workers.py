"""The flags that say where a command solves."""

import argparse
import contextlib
import importlib
import logging
from typing import Any


def place_options(args: argparse.Namespace) -> dict[str, Any]:
    if args.scheduler:
        _quieten_dask()
    return {"workers": args.workers, "scheduler": args.scheduler}


def _quieten_dask() -> None:
    """It logs tracebacks for the failures, such as a lost scheduler, that the run explains in a sentence."""
    with contextlib.suppress(ImportError):
        importlib.import_module("distributed")  # which sets up its own handlers
    for name in ("distributed", "distributed.client", "tornado", "tornado.application", "asyncio"):
        logging.getLogger(name).handlers = [logging.NullHandler()]
