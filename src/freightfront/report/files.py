"""Writing files so that a failure, or `kill -9`, leaves the last good one whole."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from ..model.errors import InputError

PathLike = str | os.PathLike[str]


@contextlib.contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """A binary file that replaces `path` once the block has ended well. OS errors become InputError."""
    target = Path(os.path.realpath(path))  # through a link, not over it
    draft = _draft_of(target)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device must stay what it is
            with target.open("wb") as file:
                yield file
            return
        with draft.open("xb") as file:
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise _not_written(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def same_file(first: PathLike, second: PathLike) -> bool:
    try:
        return Path(first).samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def refuse_unwritable(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Raise InputError before any work is done. An input that is a folder stands for the files in it."""
    target = Path(os.path.realpath(path))
    try:
        for source in filter(None, inputs):
            if same_file(target, source) or (target.exists() and same_file(target.parent, source)):
                raise InputError(f"{path} is an input, and would be overwritten. Choose another name.")
        if target.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        if not target.parent.is_dir():
            raise InputError(f"{path} cannot be written: its folder does not exist. Make the folder first.")
        needed = [target] if target.exists() else []
        if target.is_file() or not needed:
            needed.append(target.parent)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another name.") from None
    if not all(os.access(place, os.W_OK) for place in needed):
        raise InputError(f"{path} cannot be written: permission denied. Choose another place.")
    try:  # on Windows `access` sees neither a folder's rights nor that Excel holds a file open
        if target.is_file():
            target.open("r+b").close()
        if target.parent in needed:
            (draft := _draft_of(target)).touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _not_written(path, error) from None


def _draft_of(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")


def _not_written(path: PathLike, error: OSError) -> InputError:
    remedy = "Close it in other programs, or" if isinstance(error, PermissionError) else "Mend that, or"
    return InputError(f"{path} cannot be written: {error.strerror or error}. {remedy} choose another place.")
