"""The pieces of a document. All text in them is plain; each format escapes it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..steps import Cell

Lines = tuple[str, str]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int  # 1 the title, 2 a part, 3 a step


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Remarks:
    items: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    heading: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    align: str  # l or r for each column
    strong: int | None = None  # the row to emphasise


@dataclass(frozen=True)
class Box:
    """One cell of a tableau. It has an `amount` if it is basic, and otherwise perhaps a `note`."""

    price: str = ""
    time: str = ""
    amount: str = ""
    note: str = ""
    sign: str = ""
    closed: bool = False
    focus: bool = False

    @property
    def top(self) -> str:
        return " ".join(filter(None, (self.price, self.time)))

    @property
    def body(self) -> str:
        """Square brackets mark an amount in plain text."""
        held = f"[{self.amount}]" if self.amount else self.note
        return " ".join(filter(None, (held, "×" * self.closed)))


@dataclass(frozen=True)
class Margin:
    """A column to the right of a tableau, or a row under it."""

    title: str
    values: list[str]


@dataclass(frozen=True)
class Grid:
    rows: list[Lines]  # each line's number and name
    columns: list[Lines]
    boxes: list[list[Box]]
    right: list[Margin]
    below: list[Margin]
    loop: tuple[Cell, ...] = ()


Block = Heading | Paragraph | Remarks | Table | Grid


def keep_sums_whole(text: str, glue: str) -> str:
    """Put an unbreakable space round each operator and inside each pair, so a line ends elsewhere."""
    return re.sub(r" (?=[−+×=] )|(?<= [−+×=]) |(?<=\d,) (?=[\d.]+\))", glue, text)
