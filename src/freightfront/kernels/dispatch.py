"""Turns the kernels, which are plain Python functions, into Numba's dispatchers."""

import contextlib
import os
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any, Literal

import numba
import numpy as np

from . import cache, numba_internals

Role = Literal["kernel", "inner", "subroutine"]

ROLES: dict[Callable[..., object], Role] = {}


class Kernel:
    """`loading` gives it machine code before it is called. Failing that, the first call does."""

    def __init__(self, function: Any, argument_types: tuple[Any, ...], interpretable: bool) -> None:
        module = function.__module__.rpartition(".")[2]
        self.name = f"{module}.{function.__name__}"
        self.function = function
        self.compiled: Any = None  # its dispatcher
        self._argument_types = argument_types
        self._interpretable = interpretable
        self._source = cache.source_hash(module)  # now, since an upgrade may change the file
        ROLES[function] = "kernel"

    def __call__(self, *arguments: Any) -> Any:
        if self.compiled is None and not self._interpretable:
            self.make_ready()
        if self.compiled is not None:
            return self.compiled(*arguments)
        with np.errstate(all="ignore"):
            result = self.function(*arguments)
        return result.item() if isinstance(result, np.generic) else result

    def make_ready(self) -> None:
        if self.compiled is None and not self.load():
            self.compile()

    def load(self) -> bool:
        """Take its code from the cache, if that has it. Returns whether it is compiled."""
        if self.compiled is None and not _numba.is_plain:
            with _numba.falling_back():
                if code := self._entry().read():
                    self._import(code)
        return self.compiled is not None

    def is_saved(self) -> bool:
        """Whether another process would find its code."""
        if _numba.is_plain:
            return bool(self.compiled and self.compiled.stats.cache_path)
        return self._entry().read() is not None

    def compile(self) -> None:
        """Compile it in this process."""
        if not _numba.is_plain:
            with _numba.falling_back():
                self._entry().write(self._export())
        self._compile()

    def compile_for_parent(self) -> bytes:
        """What `accept` takes in another process."""
        for name in self.function.__code__.co_names:
            if isinstance(callee := self.function.__globals__.get(name), Kernel):
                callee.load()
        return self._entry().sealed(self._export())

    def accept(self, content: bytes) -> bool:
        """Returns False if the other process's code does not suit this one."""
        with _numba.falling_back():
            if code := self._entry().unsealed(content):
                self._entry().write(code)
                self._import(code)
        return self.compiled is not None

    def _entry(self) -> cache.Entry:
        return cache.Entry(self.name, self._source, numba_internals.target())

    def _export(self) -> bytes:
        self._compile()
        return numba_internals.export_code(self.compiled)

    def _compile(self) -> None:
        with _numba.lock, _jit_enabled():
            if self.compiled is None:
                dispatcher = _numba.dispatcher(self.function)
                dispatcher.compile(self._argument_types)
                self._adopt(dispatcher)

    def _import(self, code: bytes) -> None:
        with _numba.lock, _jit_enabled():
            if self.compiled is None and not _numba.is_plain:
                dispatcher = _numba.dispatcher(self.function)
                numba_internals.import_code(dispatcher, code)
                self._adopt(dispatcher)

    def _adopt(self, dispatcher: Any) -> None:
        dispatcher.disable_compile()
        self.compiled = dispatcher


class OptionalKernel(Kernel):
    """Other kernels call it, but are compiled without it. So a problem that never needs it does not wait for
    it. `make_ready` must come before the first such call."""

    def __init__(self, function: Any, argument_types: tuple[Any, ...], return_type: Any) -> None:
        super().__init__(function, argument_types, interpretable=False)
        self.link: numba_internals.LateLink | None = None
        with _numba.falling_back():
            self.link = numba_internals.LateLink(self.name, argument_types, return_type)

    def _adopt(self, dispatcher: Any) -> None:
        with _numba.falling_back():
            if self.link:
                self.link.point_to(dispatcher)
        super()._adopt(dispatcher)


class _Numba:
    """Makes dispatchers with `numba_internals` for as long as that works, and as plain Numba does after."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.is_plain = False
        self._dispatchers: dict[object, Any] = {}

    @contextlib.contextmanager
    def falling_back(self) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise
        except Exception as error:
            with self.lock:
                if self.is_plain:
                    return
                self.is_plain = True
                self._dispatchers.clear()
            cause = textwrap.shorten(f"{type(error).__name__}: {error}", 100)
            warnings.warn(
                f"Freightfront cannot use its faster way of compiling with Numba {numba.__version__} "
                f"({cause}). The results are the same, but solving is slower. Upgrade Freightfront, or "
                "install it again to get a Numba that it is tested with.",
                RuntimeWarning,
                stacklevel=1,
            )

    def dispatcher(self, function: Any) -> Any:
        if function not in self._dispatchers:
            self._dispatchers[function] = self._new_dispatcher(self._linked(function), ROLES[function])
        return self._dispatchers[function]

    def _linked(self, function: FunctionType) -> FunctionType:
        """A copy that calls dispatchers, so that the function itself still runs as plain Python."""
        names = dict(function.__globals__)
        for name in function.__code__.co_names:
            value = names.get(name)
            callee = value.function if isinstance(value, Kernel) else value
            if isinstance(value, OptionalKernel) and value.link and not self.is_plain:
                names[name] = value.link.caller()
            elif isinstance(callee, FunctionType) and callee in ROLES:
                names[name] = self.dispatcher(callee)
        return FunctionType(function.__code__, names, function.__name__, function.__defaults__)

    def _new_dispatcher(self, function: FunctionType, role: Role) -> Any:
        options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": role == "inner"}
        if self.is_plain:
            with contextlib.suppress(RuntimeError):  # Numba finds no folder for its cache
                return numba.njit(cache=role == "kernel", **options)(function)
            return numba.njit(**options)(function)
        options |= numba_internals.KERNEL_OPTIONS if role == "kernel" else numba_internals.CALLEE_OPTIONS
        dispatcher = numba.njit(**options)(function)
        numba_internals.ignore_constants(dispatcher)
        return dispatcher


_numba = _Numba()
if hasattr(os, "register_at_fork"):  # a fork in the middle of loading would keep Numba locked
    os.register_at_fork(
        before=_numba.lock.acquire, after_in_parent=_numba.lock.release, after_in_child=_numba.lock.release
    )


def uses_plain_numba() -> bool:
    return _numba.is_plain


@contextlib.contextmanager
def _jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is for debugging the user's code. Most kernels cannot run uncompiled."""
    config = vars(numba.config)
    was_disabled = config["DISABLE_JIT"]
    config["DISABLE_JIT"] = False
    try:
        yield
    finally:
        config["DISABLE_JIT"] = was_disabled
