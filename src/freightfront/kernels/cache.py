"""Where the kernels' machine code is kept between runs.

Numba's own cache wants a folder that it can write even to read from it, fails on a damaged file, and does
not notice a change to a function in another file. This one takes its place on each kernel's dispatcher.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numba
from numba.core import serialize
from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.compiler import CompileResult
from numba.core.cpu import CPUContext

_PACKAGE = Path(__file__).parent


def _homes() -> Iterator[Path]:
    """Folders are tried by using them: `tempfile`'s probe hangs on Windows where one is not writable."""
    if chosen := vars(numba.config)["CACHE_DIR"]:
        yield Path(chosen, "freightfront")
    yield _PACKAGE / "__pycache__"
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    yield Path(user_cache or os.path.expanduser("~/.cache"), "freightfront")  # noqa: PTH111 (never raises)
    if hasattr(os, "getuid"):
        own = Path(os.environ.get("TMPDIR") or "/tmp", f"freightfront-{os.getuid()}")
        with contextlib.suppress(OSError):
            own.mkdir(mode=0o700, exist_ok=True)
            if own.lstat().st_uid == os.getuid():  # the cache is code: never load another user's
                yield own


@functools.cache
def _source_hash(module: str) -> str:
    """Of a kernel module and all that it imports from this package."""
    source = (_PACKAGE / f"{module}.py").read_text(encoding="utf-8")
    imported = re.findall(r"^from \.(\w+) import", source, re.MULTILINE)
    return hashlib.sha256("".join([source, *map(_source_hash, imported)]).encode()).hexdigest()[:12]


class KernelCache(NullCache):
    def __init__(self, function: Callable[..., object]) -> None:
        module = function.__module__.rpartition(".")[2]
        self._stamp = _source_hash(module)
        self._name = f"{module}.{function.__name__}-{self._stamp}.{sys.implementation.cache_tag}"

    def load_overload(self, sig: object, target_context: CPUContext) -> CompileResult | None:
        for home in _homes():
            with contextlib.suppress(Exception):  # whatever is wrong with a file, compiling mends it
                checksum, code = self._files(home).load(target_context.codegen().magic_tuple())
                if checksum == hashlib.sha256(code).digest():
                    return CompileResult._rebuild(target_context, *pickle.loads(code))
        return None

    def save_overload(self, sig: object, cres: CompileResult) -> None:
        code, key = serialize.dumps(cres._reduce()), cres.codegen.magic_tuple()
        for home in _homes():
            with contextlib.suppress(OSError):
                home.mkdir(parents=True, exist_ok=True)
                files, entry = self._files(home), (hashlib.sha256(code).digest(), code)
                try:
                    files.save(key, entry)
                except Exception:  # the index is damaged
                    files.flush()
                    files.save(key, entry)
                return

    def _files(self, home: Path) -> IndexDataCacheFile:
        return IndexDataCacheFile(str(home), self._name, self._stamp)
