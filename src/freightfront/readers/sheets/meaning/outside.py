"""Naming what a file has and the model lacks: several products, periods or size options."""

import re

import numpy as np

from ....model.errors import listing
from .. import vocabulary as v
from ..book import EMPTY, NUMBER, TEXT, Book, Positions
from ..words import words

_KINDS = {"products": v.PRODUCT, "periods": v.PERIOD, "size options": v.SIZE_OPTION, "scenarios": v.SCENARIO}
_MAY_NAME_ONE = re.compile("|".join(sorted(frozenset().union(*_KINDS.values()))), re.IGNORECASE)
_REMEDY = "which the model does not have. Keep one of them, and solve each by itself."


def outside_the_model(book: Book) -> str | None:
    """For a file that could not be read: a column that tells its lines apart by product or the like."""
    for text, cells in book.texts_like(_MAY_NAME_ONE):
        said = set(words(text))
        kind = next(
            (
                kind
                for kind, known in _KINDS.items()
                if said & known and said <= known | v.IDENTITY | {"type"}
            ),
            None,
        )
        for cell in cells[:20] if kind else ():
            for down, right in ((1, 0), (0, 1)):
                line = book.line(cell, down, right)
                line = line[: np.append(book.kind[line] == EMPTY, True).argmax()]
                values = list(dict.fromkeys(book.text_of(code) for code in book.code[line[:5000]].tolist()))
                if 1 < len(values) < len(line) and (down or (book.kind[line] != NUMBER).all()):
                    return f"{book.quoted(cell)} shows several {kind}, {listing(values, 4)}, {_REMEDY}"
    return None


def several_for_each(book: Book, what: str, headings: Positions) -> str:
    """For a table with several amounts for each place."""
    labels = [book.text(cell) for cell in headings if book.kind[cell] in (TEXT, NUMBER)]
    return f"each place has several {what}: {listing(labels)}. They look like {kind_of(labels)}, {_REMEDY}"


def kind_of(labels: list[str]) -> str:
    said = {word for label in labels for word in words(label)}
    years = any(re.fullmatch(r"20\d\d", word) for word in said)
    kinds = [
        kind
        for kind, known in _KINDS.items()
        if said & known or (kind == "periods" and (years or said & v.MONTHS))
    ]
    return kinds[0] if kinds else "products, periods or size options"
