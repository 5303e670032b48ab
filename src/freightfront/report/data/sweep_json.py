"""The sweep file: its table, then each front as a result file has it."""

import json
from collections.abc import Iterator
from typing import BinaryIO

from ...model.numbers import plain
from ..content.sweep import CostTable, SweepResult
from . import result_json

FORMAT = "freightfront-sweep/1"


def write(sweep: SweepResult, file: BinaryIO) -> None:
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
