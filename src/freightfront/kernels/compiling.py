"""The two decorators of the kernels, and where their machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they do without reference counts, which would dominate their inner loops.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_config: Any = numba.config
_njit: Any = numba.njit

# Casts inside kernels, where every width of integer stands in for `int`.
signed: Any = np.int64
as_node: Any = np.uint32

ENTRY_POINTS: list[tuple[Any, tuple[Any, ...]]] = []


def _cache_homes() -> Iterator[Path]:
    if _config.CACHE_DIR:
        yield Path(_config.CACHE_DIR)
    yield Path(__file__).parent / "__pycache__"
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    yield Path(user_cache or os.path.expanduser("~/.cache"), "freightfront")  # noqa: PTH111 (never raises)
    if hasattr(os, "getuid"):
        own = Path(tempfile.gettempdir(), f"freightfront-{os.getuid()}")
        own.mkdir(mode=0o700, exist_ok=True)
        if own.lstat().st_uid == os.getuid():  # the cache is code: never load another user's
            yield own


def _cache_folder() -> Path | None:
    # Numba notices a change to a kernel's own file only, not to the files of the functions that it calls.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    name = f"kernels-{hashlib.sha256(sources).hexdigest()[:12]}"
    try:
        return next((home / name for home in _cache_homes() if _writable(home / name)), None)
    except OSError:
        return None


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


_CACHE_FOLDER = _cache_folder()


def inner(function: Function) -> Function:
    """A function that only kernels call."""
    return _njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def kernel(*argument_types: Any) -> Callable[[Function], Function]:
    """A function that Python calls, with exactly these types. `loading.ensure_compiled` makes it ready."""

    def decorate(function: Function) -> Function:
        users_folder, _config.CACHE_DIR = _config.CACHE_DIR, str(_CACHE_FOLDER)
        try:
            dispatcher = _njit(cache=_CACHE_FOLDER is not None, **_OPTIONS)(function)
        finally:
            _config.CACHE_DIR = users_folder
        ENTRY_POINTS.append((dispatcher, argument_types))
        return dispatcher

    return decorate


def record(named_tuple: type, *field_types: Any) -> Any:
    """The Numba type of a named tuple with these fields."""
    return numba.types.BaseTuple.from_types(field_types, named_tuple)


INT, FLOAT = numba.int64, numba.float64
INTS, FLOATS, FLAGS = numba.int64[::1], numba.float64[::1], numba.uint8[::1]
INDICES = numba.uint32[::1]  # unsigned, so that indexing needs no test for negative positions
