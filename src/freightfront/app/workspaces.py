"""The work of one tab: a file, the way it is read, its front and its what-ifs."""

import contextlib
import functools
import itertools
import secrets
import shutil
import tempfile
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from .choices import ROLE_NAMES
from .markup import render
from .pool import Call, Failure, Pool
from .searches import Search
from .sources import Source
from .tasks import reading, solving, store

DEFAULT_TIME_LIMIT = 60.0

_versions = itertools.count(1)


class Workspace:
    """It reads its source once. The page is made of named parts, and asks for those that have changed."""

    def __init__(self, source: Source, folder: Path, pool: Pool) -> None:
        self.source, self.folder, self._pool = source, folder, pool
        self._lock = threading.Lock()
        self._parts: dict[str, tuple[int, Any]] = {}
        self._reader, self._is_closed = Call(pool), False
        self.reading: reading.Reading | None = None
        self.time_limit: float | None = DEFAULT_TIME_LIMIT
        self.searches = {
            store.FRONT: self._search(store.FRONT, functools.partial(solving.publish, folder)),
        }
        self._show(title=source.title, choices=source.choices, reading=None)

    def _search(self, name: str, salvage: Any) -> Search:
        def show(**parts: Any) -> None:
            self._show(**{f"{name}-{key}": part for key, part in parts.items()})

        return Search(self._pool, show, salvage)

    def _show(self, **parts: Any) -> None:
        with self._lock:
            self._parts |= {name: (next(_versions), part) for name, part in parts.items()}

    def changes(self, since: int) -> dict[str, Any]:
        with self._lock:
            parts = {name: part for name, (version, part) in self._parts.items() if version > since}
            return {"version": next(_versions), "parts": parts}

    def open(self, model: "Workspace | None" = None, replaces: bool = False) -> None:
        """Read and solve, in the background. The settings are the `model`'s."""
        self.set_time_limit(model.time_limit if model else DEFAULT_TIME_LIMIT)
        threading.Thread(target=self._open, args=(model, replaces), daemon=True).start()

    def _open(self, model: "Workspace | None", replaces: bool) -> None:
        if model and replaces:
            model.close()
        for name in self.searches if model and not replaces else ():
            with contextlib.suppress(OSError):  # it may have found nothing yet
                shutil.copy(store.path_of(model.folder, name), self.folder)  # type: ignore[union-attr]
        try:
            read = self._reader.result(functools.partial(reading.read, self.source, self.folder))
        except Failure as failure:
            read = reading.Reading(refusal=str(failure))
        self.reading = read
        if not read.refusal and not self._is_closed:
            self.start(store.FRONT)
        html = render("reading.html", reading=read, source=self.source, role_names=ROLE_NAMES)
        facts = {"refused": bool(read.refusal), "needsALook": read.needs_a_look, "sizes": read.sizes}
        self._show(reading={"html": html, **facts})

    def set_time_limit(self, seconds: float | None) -> None:
        self.time_limit = seconds
        self._show(limit=seconds)

    def start(self, name: str) -> None:
        """Begin a search, or go on with it."""
        if self.reading is None or self.reading.refusal:
            raise InputError("The file has not been read, so there is nothing to solve.")
        task = functools.partial(solving.solve, self.folder, self.time_limit)
        self.searches[name].start(task, self.time_limit)

    def export(self, name: str, suffix: str) -> Path:
        """A new file with a search's result, which is the caller's to delete."""
        target = self.folder / f"{secrets.token_hex(8)}{suffix}"
        Call(self._pool).result(functools.partial(solving.export, self.folder, name, target))
        return target

    def close(self) -> None:
        self._is_closed = True
        self._reader.cancel()
        for search in self.searches.values():
            search.clear()
        shutil.rmtree(self.folder, ignore_errors=True)


class Workspaces:
    def __init__(self, folder: Path, pool: Pool) -> None:
        self._folder, self._pool = folder, pool
        self._lock = threading.Lock()
        self.by_key: dict[str, Workspace] = {}

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self._folder))

    def add(self, source: Source, model: Workspace | None = None) -> str:
        key = secrets.token_hex(8)
        self.by_key[key] = workspace = Workspace(source, self.new_folder(), self._pool)
        workspace.open(model)
        return key

    def read_again(self, key: str, choices: Sequence[Any]) -> None:
        with self._lock:
            old = self.by_key[key]
            source = old.source._replace(choices=tuple(choices))
            self.by_key[key] = workspace = Workspace(source, self.new_folder(), self._pool)
        workspace.open(old, replaces=True)
