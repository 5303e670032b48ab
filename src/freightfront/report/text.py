"""Names and numbers as people read them."""

import re
from decimal import Decimal

# Control characters, line and paragraph separators, direction overrides and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(name: str) -> str:
    r"""The text with what could steer a terminal spelt out, as in \x1b."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], name)


def place_name(kind: str, name: str) -> str:
    """A place that has only a number is given its kind: "3 at 3" would not be understood."""
    return f"{kind} {name}" if name.isdigit() else name


def in_sentence(label: str) -> str:
    """A heading in lower case, but for the name of the gas."""
    return label.lower().replace("co2", "CO2")


def number(value: float, decimals: int = 0) -> str:
    """All of a number's 15 digits, filled up to `decimals` with zeros: 506, 0.3, 1,040,444.375."""
    digits = f"{float(value) + 0.0:.15g}"
    if value and not 1e-9 <= abs(value) < 1e18:
        return digits
    whole, _, fraction = f"{Decimal(digits):,f}".partition(".")
    return f"{whole}.{fraction.ljust(decimals, '0')}".rstrip(".")


def flow_text(flow: float | str) -> str:
    """A total flow: an amount, or a word such as "free"."""
    return flow if isinstance(flow, str) else number(flow)


def rounded(value: float, digits: int = 4, decimals: int = 0) -> str:
    """A derived figure, such as a ratio: whole, or to a few significant digits."""
    return number(round(value) if abs(value) >= 10**digits else float(f"{value:.{digits}g}"), decimals)


def share_text(share: float) -> str:
    """A share that the user stated, with all its digits: 99.95%."""
    return f"{number(100 * share)}%"


def percent(share: float) -> str:
    """A share as a percentage that shows as 0 only when it is 0."""
    return "<0.01%" if 0 < share < 1e-4 else f"{rounded(round(100 * share, 2), 3)}%"
