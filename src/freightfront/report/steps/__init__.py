"""A worked method as a document: `outline` says what it holds, and one module per format draws it."""

from typing import BinaryIO

from ...textbook.steps import Working
from . import latex, markdown, terminal
from .outline import outline

__all__ = ["markdown", "outline", "terminal", "write_latex", "write_markdown"]


def write_markdown(working: Working, file: BinaryIO) -> None:
    file.write(markdown.render(outline(working)).encode())


def write_latex(working: Working, file: BinaryIO) -> None:
    file.write(latex.render(outline(working)).encode())
