"""How numbers and cells are written, in sentences and in tableaux alike."""

from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction

from ..model.numbers import plain
from .steps import Cell

_ALL_DIGITS = Context(prec=40)


def figure(value: Fraction | float) -> str:
    """A number in full. Every fraction here has a power of ten below it, so its decimals end."""
    if isinstance(value, Fraction):
        decimal = _ALL_DIGITS.divide(value.numerator, value.denominator)
    else:
        decimal = Decimal(str(plain(value)))
    text = f"{decimal:f}"
    return (text if len(text) <= 32 else f"{decimal:.15g}").replace("-", "−")


def term(value: Fraction) -> str:
    """A number inside a sum."""
    return f"({figure(value)})" if value < 0 else figure(value)


def cell_name(cell: Cell) -> str:
    return f"({cell[0] + 1},{cell[1] + 1})"


def cell_names(cells: Iterable[Cell]) -> str:
    return in_words([cell_name(cell) for cell in cells])


def pair(cost: Fraction | float, time: float) -> str:
    return f"({figure(cost)}, {figure(time)})"


def signed_loop(loop: Iterable[Cell]) -> list[str]:
    return [f"{'+−'[position % 2]}{cell_name(cell)}" for position, cell in enumerate(loop)]


def in_words(items: list[str], most: int = 12) -> str:
    """a, b and c."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
