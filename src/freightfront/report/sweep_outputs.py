"""A sweep as JSON and CSV, and the choice of format by a file's ending."""

import importlib
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from ..model.errors import InputError
from ..model.numbers import plain
from . import result_json
from .cells import write_csv as write_rows
from .files import PathLike, atomic_write, refuse_unwritable
from .sweep_table import CostTable, SweepResult

FORMAT = "freightfront-sweep/1"

_WRITERS = {
    ".json": ("sweep_outputs", "write_json"),
    ".csv": ("sweep_outputs", "write_csv"),
    ".xlsx": ("sweep_workbook", "write"),
    ".html": ("sweep_page", "write"),
}


def refuse_bad_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(f"Cannot write a sweep to {path}. End the name in one of {', '.join(_WRITERS)}.")
    refuse_unwritable(path, inputs)


def write_sweep(sweep: SweepResult, path: PathLike) -> None:
    module, function = _WRITERS[Path(path).suffix.lower()]
    with atomic_write(path) as file:
        getattr(importlib.import_module(f".{module}", __package__), function)(sweep, file)


def write_json(sweep: SweepResult, file: BinaryIO) -> None:
    file.writelines(pieces(sweep))
    file.write(b"\n")


def pieces(sweep: SweepResult) -> Iterator[bytes]:
    table = CostTable(sweep)
    heading = {
        "format": FORMAT,
        "time_limit_per_front": result_json.optional(sweep.time_limit),
        "unfinished": [plain(flow) for flow in sweep.unfinished],
        "deadlines": [plain(deadline) for deadline in table.deadlines],
    }
    lines = "".join(f'"{key}": {json.dumps(value)},\n' for key, value in heading.items())
    yield f'{{\n{lines}"table": ['.encode()
    for k, row in enumerate(table.rows()):
        costs = [result_json.optional(cell.cost) for cell in row.cells]
        line = json.dumps({"total_flow": plain(row.flow), "status": row.status, "costs": costs})
        yield f"{',' if k else ''}\n {line}".encode()
    yield b'\n],\n"fronts": ['
    for k, front in enumerate(sweep.fronts):
        yield b",\n" if k else b"\n"
        yield from result_json.pieces(front)
    yield b"\n]\n}"


def write_csv(sweep: SweepResult, file: BinaryIO) -> None:
    table = CostTable(sweep)
    costs = [f"cost_within_{plain(deadline)}" if table.timed else "cost" for deadline in table.deadlines]
    rows = ([row.flow, row.status, row.gap, *(cell.cost for cell in row.cells)] for row in table.rows())
    write_rows(file, [["total_flow", "status", "widest_gap", *costs], *rows])
