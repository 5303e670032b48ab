"""A result to a file, in the format that the file's ending names."""

import importlib
import importlib.util
import os
from collections.abc import Iterable
from pathlib import Path

from ..model.errors import InputError, seen
from ..model.result import Result
from .files import atomic_write, refuse_unwritable

PathLike = str | os.PathLike[str]

# Each is a function(result, binary_file), imported only when it is needed.
_WRITERS = {
    ".json": ("result_json", "write"),
    ".csv": ("csv_plans", "write"),
    ".xlsx": ("workbook", "write"),
    ".html": ("page", "write"),
    ".png": ("plot", "write_png"),
    ".svg": ("plot", "write_svg"),
}


def refuse_bad_output(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Raise InputError now if `write_result` could not write `path` later, or would replace an input."""
    _writer_for(path)
    refuse_unwritable(path, list(inputs))


def write_result(result: Result, path: PathLike) -> None:
    """Write the whole file or nothing."""
    module, function = _writer_for(path)
    write = getattr(importlib.import_module(f".{module}", __package__), function)
    with atomic_write(path) as file:
        write(result, file)


def _writer_for(path: PathLike) -> tuple[str, str]:
    suffix, name = Path(path).suffix.lower(), seen(os.fspath(path))
    if suffix not in _WRITERS:
        raise InputError(
            f"Cannot write {name}: the ending chooses the format. End it in one of {', '.join(_WRITERS)}."
        )
    if _WRITERS[suffix][0] == "plot" and importlib.util.find_spec("matplotlib") is None:
        raise InputError(
            f"Cannot write {name}: a picture needs Matplotlib. Install the extra 'freightfront[plot]', "
            "or write an .html report, which needs nothing more."
        )
    return _WRITERS[suffix]
