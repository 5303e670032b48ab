"""Number formats that show a problem's labels, so that cells stay numbers and headings stay the same."""

from typing import NamedTuple

from ..content.figures import Figures, is_sign

SHARE = "0.0%"


class Formats(NamedTuple):
    money: str
    price: str
    amount: str
    time: str

    @classmethod
    def of(cls, figures: Figures) -> "Formats":
        labels = figures.labels
        return cls(
            money=_with_currency(decimals_format(figures.cost_decimals), labels.currency),
            price=_with_currency("#,##0.00##", labels.currency),
            amount=with_label("General", labels.amount),
            time=with_label("General", labels.time),
        )


def decimals_format(decimals: int) -> str:
    return f"#,##0.{'0' * decimals}".rstrip(".")


def with_label(number_format: str, label: str) -> str:
    return number_format + _literal(f" {label}") if label else number_format


def _with_currency(number_format: str, currency: str) -> str:
    return _literal(currency) + number_format if is_sign(currency) else with_label(number_format, currency)


def _literal(text: str) -> str:
    """Within quotes only a quote or a backslash can mean anything, so each gives way to its look-alike."""
    return '"' + text.replace('"', "″").replace("\\", "⧵") + '"'
