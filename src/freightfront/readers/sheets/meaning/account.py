"""The few lines that say what was read, and from which cells."""

import numpy as np

from ....model.errors import counted, listing, seen
from ....model.problem import Problem, instance_of
from ....model.terms import TERM_BY_KEY
from ..book import Book, Positions
from ..layout.products import ProductTable


def sizes(problem: Problem) -> str:
    places = [counted(len(problem.origins), "origin"), counted(len(problem.destinations), "destination")]
    places[1:1] = [f"{counted(len(problem.depots), 'depot')} ({listing(problem.depots, 4)})"] * bool(
        problem.depots
    )
    places[:0] = [f"{counted(len(problem.products), 'product')} ({listing(problem.products, 4)})"] * bool(
        problem.products
    )
    return f"{', '.join(places)} and {counted(len(instance_of(problem).routes), 'route')}"


def source(book: Book, what: str, cells: Positions, label: str = "") -> str:
    book.sources.append((what, cells))
    says_more = label and label.casefold().replace("_", " ") not in what
    return f"{what} {book.span(cells)}" + (f" ({seen(label)})" if says_more else "")


def by_product(book: Book, table: ProductTable) -> list[str]:
    """The columns that hold anything."""
    book.sources.append(("product", table.cells["product"]))
    form = table.form
    return [
        source(book, f"products' {TERM_BY_KEY[form.schedule or key].plural}", cells)
        for key, cells in table.figures.items()
        if key != "threshold" and book.code[cells].any()
    ]


def closed_routes(book: Book, cells: Positions) -> list[str]:
    verb = "is" if len(cells) == 1 else "are"
    return [f"{counted(len(cells), 'route')} {verb} closed: {_first_few(book, cells)}."] if len(cells) else []


def missing_costs(book: Book, cells: Positions) -> list[str]:
    """A plant whose cost was forgotten looks the cheapest."""
    return [f"Where a place has no unit cost, 0 was taken: {_first_few(book, cells)}."] if len(cells) else []


def _first_few(book: Book, cells: Positions) -> str:
    shown = [f"{book.address(cell)} ({book.text(cell) or 'empty'})" for cell in np.sort(cells)[:4]]
    return ", ".join(shown) + ", ..." * (len(cells) > 4)
