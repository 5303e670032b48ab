"""The templates, styles and scripts in `assets`. Whatever a template prints is escaped."""

import functools
from importlib import resources
from typing import IO, Any

import jinja2

from ...model.notices import cautions_in, without_options
from ..content.claims import gap_label
from ..content.shown import legend, shown
from ..content.slivers import for_saved_report
from ..text import number, printable, share_text
from .chart import Axes


def asset(name: str, package: str | None = None) -> str:
    return (resources.files(package or __package__) / "assets" / name).read_text("utf-8")


def render(template: str, **values: Any) -> str:
    return templates().get_template(template).render(values)


def write_page(file: IO[bytes], template: str, *, style: str, **values: Any) -> None:
    """A template that extends `base.html`, with its own style after the common one."""
    page = render(template, style=asset("base.css") + style, **values)
    file.write(page.encode("utf-8", "backslashreplace"))  # a notice may quote an undecodable file name


@functools.cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(gap_label=gap_label, number=number, printable=printable, cautions=cautions_in)
    environment.filters.update(
        axes=Axes,
        shown=shown,
        legend=legend,
        rows=_rows,
        without_options=without_options,
        saved=for_saved_report,
        share_text=share_text,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment


def _rows(columns: dict[Any, list[Any]]) -> list[list[tuple[Any, Any]]]:
    """Each cell with its column."""
    return [list(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
