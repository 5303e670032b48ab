"""Tables and paragraphs in plain text. They add only ASCII, so any terminal and any pipe can take them."""

import itertools
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

from ..text import printable

_GUTTER = "  "
_NARROWEST_NAME = 12


def paragraph(text: str, width: int, indent: str = "") -> list[str]:
    following = indent and indent + _GUTTER
    return textwrap.wrap(
        printable(text),
        min(width, 100),
        initial_indent=indent,
        subsequent_indent=following,
        break_on_hyphens=False,
    )


def cells_wide(text: str) -> int:
    """On a screen, an accent takes no cell and a Chinese character takes two."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.category(c) in ("Mn", "Me", "Cf") else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in text
    )


def table_width(rows: Sequence[Sequence[str]]) -> int:
    return sum(len(_GUTTER) + max(map(cells_wide, column)) for column in zip(*rows, strict=True))


def table(rows: Sequence[Sequence[str]], width: int, names: int = 0) -> Iterator[str]:
    """The first row is the heading. The first `names` columns hold text, which wraps to fit."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cells_wide, column)) for column in zip(*rows, strict=True)]
    excess = table_width(rows) - width
    while excess > 0 and (widest := max(widths[:names], default=0)) > _NARROWEST_NAME:
        cut = max(1, min(excess, widest - _NARROWEST_NAME) // 4)
        widths[widths.index(widest)] -= cut
        excess -= cut
    for row in (rows[0], ["-" * size for size in widths], *rows[1:]):
        for line in itertools.zip_longest(*map(_wrapped, row, widths), fillvalue=""):
            padded = (_padded(cell, widths[k], left=k < names) for k, cell in enumerate(line))
            yield (_GUTTER + _GUTTER.join(padded)).rstrip()


def _wrapped(cell: str, width: int) -> list[str]:
    if cells_wide(cell) <= width:
        return [cell]
    return textwrap.wrap(cell, width if cells_wide(cell) <= len(cell) else width // 2)


def _padded(cell: str, width: int, left: bool) -> str:
    space = " " * (width - cells_wide(cell))
    return cell + space if left else space + cell


def on_the_point(numbers: Sequence[str]) -> list[str]:
    """Pad a column of numbers on the right, so that their decimal points line up."""
    tails = [len(text) - text.index(".") if "." in text else 0 for text in numbers]
    longest = max(tails, default=0)
    return [text and text + " " * (longest - tail) for text, tail in zip(numbers, tails, strict=True)]
