"""Number formats that show a problem's labels, so that cells stay numbers and headings stay the same."""

from ..content.figures import Figures, is_sign
from ..content.schema import Column


def number_format(column: Column, figures: Figures) -> str:
    labels = figures.labels
    money = _with_currency(_decimals(figures.cost_decimals), labels.currency)
    price = _with_currency("#,##0.00##", labels.currency)
    co2 = _with_label("#,##0.00##", labels.co2)
    return {
        "text": "@",
        "index": "General",
        "count": "#,##0",
        "amount": _with_label("General", labels.amount),
        "time": _with_label(_decimals(figures.time_decimals), labels.time),
        "duration": _with_label("General", labels.time),
        "money": money,
        "change": f"+{money};-{money};{money}",
        "rate": price if labels.currency else "General",
        "average": price,
        "co2": co2,
        "co2_change": f"+{co2};-{co2};{co2}",
        "number": "General",
        "share": "0.0%",
        "percent": "0.00%",
        "gap": '[=0]"proved";[<0.0001]"<0.01%";0.00%',
    }[column.kind]


def _decimals(decimals: int) -> str:
    return f"#,##0.{'0' * decimals}".rstrip(".")


def _with_label(digits: str, label: str) -> str:
    return digits + _literal(f" {label}") if label else digits


def _with_currency(digits: str, currency: str) -> str:
    return _literal(currency) + digits if is_sign(currency) else _with_label(digits, currency)


def _literal(text: str) -> str:
    """Within quotes only a quote or a backslash can mean anything, so each gives way to its look-alike."""
    return '"' + text.replace('"', "″").replace("\\", "⧵") + '"'
