"""A batch as one page that needs no script and no network."""

from typing import IO

from ...model.batch import Batch
from ..content.batches import content_of
from ..content.claims import sizes
from .markup import asset, render, write_page

MOST_DEADLINES = 60
MOST_ROWS = 60


def write(batch: Batch, file: IO[bytes]) -> None:
    values = {"sizes": sizes(batch.problem), "most_deadlines": MOST_DEADLINES, "most_rows": MOST_ROWS}
    write_page(file, "batch.html", style=asset("batch.css"), content=content_of(batch), **values)


def notebook_html(batch: Batch) -> str:
    return render("notebook_batch.html", content=content_of(batch))
