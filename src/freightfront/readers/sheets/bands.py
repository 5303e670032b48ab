"""How people write a band of amounts, such as "<500 kg", "500-999" or "1,000+"."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from . import vocabulary as v
from .spelling import HOURS_IN, UNITS
from .words import words

_NUMBER = r"(\d{1,3}(?:[,.' ]\d{3})+(?!\d)|\d+(?:[.,]\d+)?)"
_UNIT = r"(?: ?[^\W\d_]+)??"
_BETWEEN = re.compile(rf"(>)? ?{_NUMBER}{_UNIT} ?(?:[-–—]|to|bis|\.\.+) ?(<)? ?{_NUMBER}")
_FROM = re.compile(
    rf"(?:>=|≥|\+|\b(?:from|ab)) ?{_NUMBER}|{_NUMBER}{_UNIT} ?(?:\+|(?:or|and|&) (?:more|over|above|up))"
)
_ABOVE = re.compile(rf"(?:>|\b(?:over|above|more than|über)) ?{_NUMBER}")
_UP_TO = re.compile(rf"(?:<=|≤|\b(?:up to|to|bis)) ?{_NUMBER}")
_BELOW = re.compile(rf"(?:<|^-|\b(?:under|below|less than|unter)) ?{_NUMBER}")
_FREIGHT_CLASS = re.compile(
    r"([lm])(\d+)([cm])"
)  # American tariffs: L5C is less than 500, M2M more than 2,000
_BESIDE = v.COST | v.CHARGE | v.FILLER | v.QUANTITY | v.WEIGHT | v.BAND


class Band(NamedTuple):
    low: float = math.nan
    high: float = math.nan
    has_low: bool = True  # whether the band includes that amount
    has_high: bool = True


@lru_cache(maxsize=4096)
def band_of(text: str) -> Band | None:
    folded = text.casefold().replace("_", " ").strip()
    if found := _FREIGHT_CLASS.fullmatch(folded):
        amount = float(found[2]) * (100 if found[3] == "c" else 1000)
        return Band(high=amount, has_high=False) if found[1] == "l" else Band(amount)
    for pattern in (_BETWEEN, _FROM, _ABOVE, _UP_TO, _BELOW):
        if (found := pattern.search(folded)) and _is_about_amounts(pattern.sub(" ", folded, 1), found[0]):
            amounts = [_amount(part) for part in found.groups("") if part[:1].isdigit()]
            if pattern is _BETWEEN:
                are_years = 1990 < amounts[0] < amounts[1] < min(amounts[0] + 10, 2100)
                return (
                    None
                    if are_years or amounts[0] >= amounts[1]
                    else Band(amounts[0], amounts[1], not found[1], not found[3])
                )
            if pattern in (_FROM, _ABOVE):
                return Band(low=amounts[0], has_low=pattern is _FROM)
            return Band(high=amounts[0], has_high=pattern is _UP_TO)
    return None


def _is_about_amounts(rest: str, band: str) -> bool:
    said = words(f"{rest} {band}")
    if any(word in v.DISTANCE or word == "mile" or UNITS.get(word) in HOURS_IN for word in said):
        return False
    return all(word in _BESIDE or word in UNITS for word in words(re.sub(r"(/|per) ?100\b", "", rest)))


def _amount(text: str) -> float:
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}(?:[,.' ]\d{3})+", text)
    return float(re.sub(r"\D", "", text) if is_grouped else text.replace(",", "."))
