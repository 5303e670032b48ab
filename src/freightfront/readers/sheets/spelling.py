"""How people type numbers, times and "no route"."""

import math
import re
import unicodedata
from typing import NamedTuple

CLOCK = "h:mm"  # the unit of 2:30 and of "1 d 4 h", whose value is in hours
HOURS_IN = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, CLOCK: 1.0, "days": 24.0, "weeks": 168.0}
WEIGHTS = ("kg", "t", "lb")

_SPELLINGS = {
    "s": "sec secs second seconds",
    "min": "min mins minute minutes minuten minutos minuti",
    "h": "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur ч",
    "days": "d day days tag tage tagen jour jours dia dias día días giorni dagen",
    "weeks": "wk wks week weeks woche wochen",
    "kg": "kg kgs kilo kilos kilograms кг",
    "t": "t mt ton tons tonne tonnes tonnen toneladas т",
    "lb": "lb lbs",
    "€": "€ eur euro euros",
    "$": "$ usd us$ dollar dollars",
    "£": "£ gbp",
    "₹": "₹ inr rs",
    "¥": "¥ jpy cny rmb 円 元",
    "kr": "kr sek nok dkk",
    "zł": "zł pln",
    "CHF": "chf fr sfr",
    "R$": "r$ brl",
    "₽": "₽ rub руб",
    "Kč": "kč czk",
    "Rp": "rp idr",
    "": "u unit units pc pcs piece pieces pallet pallets pal plt plts case cases box boxes crate crates item "
    "items ea each carton cartons bag bags barrel barrels bbl l litre litres liter liters gal gallons m3 "
    "cbm teu km mi mile miles kwh mwh truck trucks truckload truckloads load loads trip trips container "
    "containers lot lots month year stk stück palette paletten palettes unités unidades",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
UNITS |= {
    code.lower(): code
    for code in [
        "CAD",
        "AUD",
        "NZD",
        "MXN",
        "ZAR",
        "HUF",
        "TRY",
        "SGD",
        "HKD",
        "KRW",
        "AED",
        "A$",
        "C$",
        "₩",
        "₺",
        "₱",
        "₫",
        "₴",
        "₦",
    ]
}
CURRENCIES = set(UNITS.values()) - {*HOURS_IN, *WEIGHTS, ""}

_NOTHING = {"n/a", "na", "n.a", "n.a.", "n/a.", "nan", "none", "null", "nil", "k.a.", "n/d"}
_ENDLESS = {"m", "big m", "bigm", "big-m", "inf", "+inf", "infinity", "∞", "unlimited", "no limit"}
_BARRED = {"x", "xx", "xxx", "×", "✗", "✕", "no", "closed", "blocked", "no route", "forbidden", "prohibited"}
_BARRED |= {"not available", "unavailable", "not possible", "not allowed", "impossible"}
_DASHES = re.compile(r"[$€£]?\s*[-‐‑‒–—―−]+\s*[$€£]?")
_SIGNS = {"<=", "=<", "≤", "≦", "<", "=", "==", ">=", "=>", "≥", "≧", ">"}

_PLAIN = re.compile(r"-?[0-9]+(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_DRESSED = re.compile(
    r"([-+]?) ?([^\d\s.,+-]{1,4})?\.? ??([-+]?)(\d[\d.,' ]*?|[.,]\d+)(e[-+]?\d{1,3})?(?:[.,]-+)?"
    r"( ?[^\d\s.,'+-][^\d]*3?)?"
)
_CLOCK = re.compile(
    r"(?:(\d+) ?(?:d|days?),? )?(\d+)(?::| ?h ?)([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h(?:rs?|ours?)?)?"
)
_ISO_SPAN = re.compile(r"p(?:(\d+)d)?t(\d+)h(?:(\d+)m)?(?:(\d+(?:\.\d+)?)s)?")  # as .ods keeps over 24 hours
_SPAN = re.compile(r"(\d+) ?([a-z]+)[, ]*")


class Spelled(NamedTuple):
    """A number's value under each decimal mark: NaN where it cannot be written with that mark."""

    point: float
    comma: float
    unit: str = ""


def _folded(text: str) -> str:
    visible = re.sub(r"[\u200b-\u200f\u202a-\u202e\u2060\ufeff]", "", unicodedata.normalize("NFKC", text))
    return " ".join(visible.lower().split())


def is_mark(text: str) -> bool:
    """Whether the text stands for "no route"."""
    return is_nothing(text) or is_endless(text) or _folded(text) in _BARRED


def is_nothing(text: str) -> bool:
    folded = _folded(text)
    return not folded or folded in _NOTHING or _DASHES.fullmatch(folded) is not None


def is_endless(text: str) -> bool:
    return _folded(text) in _ENDLESS


def is_sign(text: str) -> bool:
    return text.strip().strip("'\"") in _SIGNS


def is_unit(text: str) -> bool:
    """Whether the text is only a unit, such as "(EUR/t)". One bare letter is more often a name."""
    return bool(text) and (len(text) > 1 or text in "$€£ht") and _unit(_folded(text)) is not None


def _unit(text: str) -> str | None:
    words = [word for word in re.split(r"[\s/()\[\].]+", text) if word and word not in ("per", "pro", "in")]
    if not words or not all(word in UNITS for word in words):
        return None
    return "" if text.lstrip().startswith(("/", "per ", "pro ")) else UNITS[words[0]]


def parse_number(text: str) -> Spelled | None:
    if _PLAIN.fullmatch(text):
        value = float(text)
        return Spelled(value, math.nan if "." in text else value)
    if len(text) > 60 or not any(map(str.isdigit, text)) or re.search("[¹²¼-¾⅐-⅞]|\\d³", text):
        return None
    folded = re.sub("[−–]", "-", _folded(text)).replace("’", "'").lstrip("'")
    if (hours := _hours(folded)) is not None:
        return Spelled(hours, hours, CLOCK)
    if folded.startswith("(") and folded.endswith(")"):  # an accountant's minus
        folded = f"-{folded[1:-1].strip()}"
    return _dressed(folded)


def _dressed(text: str) -> Spelled | None:
    if not (found := _DRESSED.fullmatch(text)):
        return None
    before, prefix, after, digits, exponent, suffix = found.groups("")
    unit = _unit(suffix) if suffix else ""
    if (
        unit is None
        or suffix in ("l", "u")
        or (before and after)
        or (prefix and UNITS.get(prefix) not in CURRENCIES)
    ):
        return None
    sign = -1 if "-" in before + after else 1
    point, comma = (sign * _value(digits, exponent, *marks) for marks in (".,", ",."))
    if prefix in ("$", "£") and not math.isnan(point) and "," in digits:
        comma = math.nan  # nobody means one and a quarter by $1,250
    if math.isnan(point) and math.isnan(comma):
        return None
    return Spelled(point, comma, UNITS[prefix] if prefix else unit)


def _value(digits: str, exponent: str, decimal: str, thousands: str) -> float:
    whole, _, fraction = digits.partition(decimal)
    grouped = rf"[1-9]\d{{0,2}}([{thousands}' ])\d{{3}}(?:\1\d{{3}})*|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    if not re.fullmatch(r"\d*", fraction):
        return math.nan
    if not re.fullmatch(r"\d*", whole) and (exponent or not re.fullmatch(grouped, whole)):
        return math.nan
    return float(f"0{''.join(filter(str.isdigit, whole))}.{fraction}0{exponent}")


def _hours(text: str) -> float | None:
    if clock := _CLOCK.fullmatch(text) or _ISO_SPAN.fullmatch(text):
        days, hours, minutes, seconds = map(float, clock.groups("0"))
        return (((days * 24 + hours) * 60 + minutes) * 60 + seconds) / 3600
    spans = _SPAN.findall(text)
    if len(spans) < 2 or _SPAN.sub("", text):
        return None
    units = [UNITS.get(word, {"m": "min", "s": "s"}.get(word, "")) for _, word in spans]
    if not all(unit in HOURS_IN for unit in units):
        return None
    return (
        sum(int(n) * round(3600 * HOURS_IN[unit]) for (n, _), unit in zip(spans, units, strict=True)) / 3600
    )
