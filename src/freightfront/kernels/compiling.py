"""The two decorators of the kernels, and the types of their arguments."""

import contextlib
from collections.abc import Callable, Iterator
from typing import TypeVar, cast

import numba
import numpy as np
from numba.core.dispatcher import Dispatcher
from numba.core.types import Type, unliteral
from numpy.typing import NDArray

from .cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., object])

# Each kind of array has a name for annotations, and one in capitals for a kernel's signature.
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.uint8]
Indices = NDArray[np.uint32]  # unsigned, so that indexing needs no test for negative positions
Records = NDArray[np.void]
RandomState = NDArray[np.uint64]

INT, FLOAT, BOOL = numba.int64, numba.float64, numba.boolean
INTS, FLOATS, FLAGS, INDICES = numba.int64[::1], numba.float64[::1], numba.uint8[::1], numba.uint32[::1]
INT_TABLE, FLOAT_TABLE = numba.int64[:, ::1], numba.float64[:, ::1]
RANDOM_STATE = numba.uint64[::1]

# Casts inside kernels, where every width of integer stands in for `int`.
signed = cast(Callable[[object], int], np.int64)
unsigned = cast(Callable[[object], int], np.uint64)
as_node = cast(Callable[[object], int], np.uint32)

# Kernels allocate nothing, so they do without reference counts, which would dominate their inner loops.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

ENTRY_POINTS: list[tuple[Dispatcher, tuple[Type, ...]]] = []


@contextlib.contextmanager
def jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is for debugging the user's own code. The kernels cannot run uncompiled."""
    config = vars(numba.config)
    disabled, config["DISABLE_JIT"] = config["DISABLE_JIT"], False
    try:
        yield
    finally:
        config["DISABLE_JIT"] = disabled


def _dispatcher(function: Function, **options: bool) -> Dispatcher:
    with jit_enabled():
        dispatcher = cast(Callable[..., Dispatcher], numba.njit)(function, **_OPTIONS, **options)
    # Numba would compile the function anew for each constant that it is called with.
    template = dispatcher.get_call_template
    vars(dispatcher)["get_call_template"] = lambda types, named: template(tuple(map(unliteral, types)), named)
    return dispatcher


def inner(function: Function) -> Function:
    """A function that only kernels call. Its code is copied into each caller."""
    return cast(Function, _dispatcher(function, no_cpython_wrapper=True, forceinline=True))


def subroutine(function: Function) -> Function:
    """A function that only kernels call, too long to be copied into each."""
    return cast(Function, _dispatcher(function, no_cpython_wrapper=True))


def kernel(*argument_types: Type) -> Callable[[Function], Function]:
    """A function that Python calls, with exactly these types. `loading.ensure_compiled` makes it ready."""

    def decorate(function: Function) -> Function:
        dispatcher = _dispatcher(function)
        vars(dispatcher)["_cache"] = KernelCache(function)  # Numba has no public way to set it
        ENTRY_POINTS.append((dispatcher, argument_types))
        return cast(Function, dispatcher)

    return decorate


def group(named_tuple: type, *field_types: Type) -> Type:
    """The Numba type of a named tuple with these fields."""
    return numba.types.BaseTuple.from_types(field_types, named_tuple)


def records(fields: np.dtype[np.void]) -> Type:
    """The Numba type of an array of such records."""
    return numba.from_dtype(fields)[::1]
