"""The decorators of the kernels, and the types of their arguments."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numba
import numpy as np
from numpy.typing import NDArray

from .dispatch import ROLES, Kernel, OptionalKernel

Function = TypeVar("Function", bound=Callable[..., object])

# A kernel is compiled for the types in its annotations. An array of records is `Annotated[Records, dtype]`.
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.uint8]
Indices = NDArray[np.uint32]  # unsigned, so that indexing needs no test for negative positions
Records = NDArray[np.void]
RandomState = NDArray[np.uint64]
IntTable = Annotated[Ints, "two axes"]
FloatTable = Annotated[Floats, "two axes"]
FloatCube = Annotated[Floats, "three axes"]

_NUMBA_TYPES = {
    int: numba.int64,
    float: numba.float64,
    bool: numba.boolean,
    Ints: numba.int64[::1],
    Floats: numba.float64[::1],
    Flags: numba.uint8[::1],
    Indices: numba.uint32[::1],
    RandomState: numba.uint64[::1],
    IntTable: numba.int64[:, ::1],
    FloatTable: numba.float64[:, ::1],
    FloatCube: numba.float64[:, :, ::1],
}

# Casts inside kernels, where every width of integer stands in for `int`.
signed = cast(Callable[[object], int], np.int64)
unsigned = cast(Callable[[object], int], np.uint64)
as_node = cast(Callable[[object], int], np.uint32)


def inner(function: Function) -> Function:
    """A function that only kernels call. Its code is copied into each caller."""
    ROLES[function] = "inner"
    return function


def subroutine(function: Function) -> Function:
    """A function that only kernels call, too long to be copied into each."""
    ROLES[function] = "subroutine"
    return function


def kernel(function: Function) -> Function:
    """A function that Python calls, with exactly its annotated types. It belongs to a group in `groups`."""
    return cast(Function, Kernel(function, _numba_types(function), interpretable=False))


def interpretable_kernel(function: Function) -> Function:
    """A kernel that gives the very same results as plain Python, and runs so until it is compiled."""
    return cast(Function, Kernel(function, _numba_types(function), interpretable=True))


def optional_kernel(function: Function) -> Function:
    """A long subroutine that only some problems need; see `OptionalKernel`. It returns a tuple."""
    returned = map(_numba_type, get_args(get_type_hints(function)["return"]))
    return_type = numba.types.BaseTuple.from_types(tuple(returned))
    return cast(Function, OptionalKernel(function, _numba_types(function), return_type))


def _numba_types(annotated: object) -> tuple[Any, ...]:
    """Of a function's arguments, or a named tuple's fields."""
    hints = get_type_hints(annotated, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def _numba_type(hint: Any) -> Any:
    if hint in _NUMBA_TYPES:
        return _NUMBA_TYPES[hint]
    if get_origin(hint) is Annotated:
        return numba.from_dtype(get_args(hint)[1])[::1]
    return numba.types.BaseTuple.from_types(_numba_types(hint), hint)
