"""A worked method as a document: `outline` says what it holds, and one module per format draws it."""

from pathlib import Path

from ...model.errors import InputError
from ...textbook.steps import Working
from ..files import PathLike, atomic_write
from . import latex, markdown, terminal
from .outline import outline

__all__ = ["markdown", "outline", "refuse_other_suffix", "terminal", "write_steps"]

_FORMATS = {".md": markdown.render, ".tex": latex.render}


def refuse_other_suffix(path: PathLike) -> None:
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: steps are written as Markdown or LaTeX. End the name in .md or .tex.")


def write_steps(working: Working, path: PathLike) -> None:
    refuse_other_suffix(path)
    text = _FORMATS[Path(path).suffix.lower()](outline(working))
    with atomic_write(path) as file:
        file.write(text.encode())
