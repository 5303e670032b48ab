"""The comparison file: the table of differences, then each scenario's front as a result file has it."""

import json
from collections.abc import Iterator
from typing import Any, BinaryIO

from ...model.numbers import plain
from ..content.comparison import ComparisonResult
from ..content.differences import DifferenceTable
from . import result_json

FORMAT = "freightfront-comparison/1"


def write(comparison: ComparisonResult, file: BinaryIO) -> None:
    file.writelines(pieces(comparison))
    file.write(b"\n")


def pieces(comparison: ComparisonResult) -> Iterator[bytes]:
    heading = {
        "format": FORMAT,
        "time_limit_per_front": result_json.optional(comparison.time_limit),
        "unfinished": comparison.unfinished,
    }
    lines = "".join(f'"{key}": {json.dumps(value)},\n' for key, value in heading.items())
    columns = DifferenceTable(comparison, 1).columns()
    rows = (dict(zip(columns, map(_plain, row), strict=True)) for row in zip(*columns.values(), strict=True))
    table = ",".join(f"\n {json.dumps(row)}" for row in rows)
    yield f'{{\n{lines}"differences": [{table}\n],\n"scenarios": ['.encode()
    for k, own in enumerate(comparison.scenarios):
        members = json.dumps({"name": own.name, "reason": own.reason})[:-1]
        yield f'{"," if k else ""}\n{members}, "front": '.encode()
        yield from result_json.pieces(own.front) if own.front else [b"null"]
        yield b"}"
    yield b"\n]\n}"


def _plain(value: Any) -> Any:
    return plain(value) if isinstance(value, float) else value
