"""What a heading or a title says that its numbers are.

A role is *strict* when every word of the label is a known one. "Weekly demand" is strictly demand;
"Demand Media Ltd" only mentions it, and may well be a customer.
"""

import itertools
import re
import unicodedata
from functools import lru_cache

from . import vocabulary as v
from .spelling import CURRENCIES, HOURS_IN, UNITS, WEIGHTS

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|<[^<>]*>")
_WORD = re.compile(r"co2|m3|[^\W\d_]+|\d+|[$€£¥₹]")
PER = ("per", "pro", "par", "por", "je")
_WITH = frozenset({"incl", "including", "inkl", "excl", "excluding", "with", "without", "plus", "to", "from"})
_WHOLE_LABELS = {"ai": "supply", "si": "supply", "bj": "demand", "dj": "demand", "cij": "cost"}
_WHOLE_LABELS |= {"tij": "time", "fij": "charge", "xij": "plan", "ship": "plan", "gesamtmenge": "flow"}
_WHOLE_LABELS |= {"ui": "other", "vj": "other"}  # the multipliers of a worked tableau


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", text[:300]).casefold().replace("/", " per ")
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    bare = re.sub(r"\bset[ -]up\b", "setup", re.sub(r"\bon[ _-]hand\b", "onhand", bare))
    bare = re.sub(r"\bmindest(?=\w)", "mindest ", re.sub(r"\bstuck(?=kosten|preis)", "unit ", bare))
    found = _WORD.findall(bare.replace("more than", "above"))
    return tuple(next((stem for end, stem in v.ENDINGS.items() if w.endswith(end)), w) for w in found)


def _outside(text: str) -> tuple[str, ...]:
    return words(_BRACKETS.sub(" ", text[:300]))


@lru_cache(maxsize=4096)
def role(text: str) -> str | None:
    """One of `roles.ROLES`, or total, plan, quantity, distance, profit, least or other.

    "capacity" is of anything, and "least" is a minimum that does not say of which kind.
    """
    outside = _outside(text)
    everything = words(text)
    if whole := _WHOLE_LABELS.get("".join(outside)):
        return whole
    if v.MAXIMISE & set(outside) and not v.COST & set(outside):
        return "profit"
    if {"problem", "model"} & set(outside):  # "A fixed-charge problem" does not head a table of charges
        return None
    found = _role(outside)
    if found in (None, "cost", "quantity") and everything != outside:
        return (
            _role(tuple("minutes" if word == "min" else word for word in everything)) or found
        )  # "Cost (per truck)", "Lyon-bound (hours)"
    return found


def lane_role(text: str) -> str | None:
    """In a list of lanes, "Min cost" is a charge. Elsewhere it is a result."""
    is_minimum = role(text) == "other" and set(words(text)) in ({"min", "cost"}, {"minimum", "cost"})
    return "minimum_charge" if is_minimum else role(text)


def role_beside_bands(text: str, usual: str | None) -> str | None:
    """A rate card's first column may be headed "Min" alone."""
    return "minimum_charge" if usual == "least" and not mentions(text, v.QUANTITY | v.WEIGHT) else usual


def _role(listed: tuple[str, ...]) -> str | None:
    said = set(listed)
    units = {UNITS[word] for word in said if word in UNITS}
    per = {listed[k + 1] for k, word in enumerate(listed[:-1]) if word in PER}
    if said & v.ABOVE and not said & (v.COST | v.TIME) - {"cost"}:
        return "above"
    if found := _term_role(said, per, units):
        return found
    if said & v.PROFIT:
        return "profit"
    if said & (v.OTHER - {"date", "note", "notes", "region", "country", "state", "average", "avg", "long"}):
        return "other"
    if said & (v.COST | v.CHARGE | v.FIXED) or (
        units & CURRENCIES and not said & (v.SUPPLY | v.DEMAND | v.TIME)
    ):
        return _money_role(said, per)
    if said & v.SUPPLY and said & v.DEMAND:
        return None
    if said & v.DEMAND and not said & (v.TIME | v.IDENTITY | v.FLOW | v.OTHER | {"point", "points"}):
        return "flow" if said & {"ship", "move"} else "demand"
    if said & v.SUPPLY and not said & (v.TIME | v.IDENTITY | v.OTHER | {"point", "points"}):
        return "supply"
    if "shipment" in said and said & v.LIMIT and not per and not said & v.TIME:
        return "capacity"
    if said & v.VEHICLE and (said & (v.SIZE | v.CAPACITY | v.LIMIT) or per & v.VEHICLE) and not said & v.TIME:
        return "load"
    if said & (v.CAPACITY | v.LIMIT) and not said & v.TIME:
        is_of_goods = all(w in v.KNOWN or w in UNITS or w.isdigit() for w in said) and not said & v.DISTANCE
        if not said & v.CAPACITY and not is_of_goods:
            return "other"  # "Speed limit"
        return "supply" if said & (v.PLACES_BY_RANK[0] | v.PLACES_BY_RANK[1]) - {"from", "de"} else "capacity"
    return _other_role(said, per, units)


def _term_role(said: set[str], per: set[str], units: set[str]) -> str | None:
    is_money = bool(said & (v.COST | v.CHARGE | v.FIXED) or units & CURRENCIES)
    is_amount = bool(said & (v.QUANTITY | v.WEIGHT | {"units", "pallets"}) or units & set(WEIGHTS))
    if said & v.LATITUDE or said & v.LONGITUDE or said == {"long"}:
        return "latitude" if said & v.LATITUDE else "longitude"
    if (said & v.SHORTAGE and (is_money or "penalty" in said)) or ("penalty" in said and (is_money or per)):
        return "other" if said & (v.TOTAL | v.TIME | {"late"}) or per & {"day", "hour"} else "shortage_cost"
    if said & v.DEADLINE and not is_money and "date" not in said:
        return "deadline"
    if said & (v.MINIMUM - per) and not said & v.TIME:
        return _minimum_role(said, is_money)
    if is_money:
        return None
    if "moq" in said:
        return "minimum_lot"
    if said & v.COMMITTED or {"at", "least"} <= said or ("lower" in said and said & v.LIMIT):
        return "at_least"
    if said & v.BAND or (is_amount and said & {"from", "ab"} and not said & (v.PLAN | {"to"})):
        return "break"
    is_end = (
        is_amount
        and said & {"to", "bis"}
        and said <= v.QUANTITY | v.WEIGHT | UNITS.keys() | {"up", "to", "bis"}
    )
    return "up_to" if is_end or said == {"up", "to"} else None


def _minimum_role(said: set[str], is_money: bool) -> str | None:
    if is_money:  # "Minimum cost" is more often a result
        is_charge = said & (v.CHARGE | v.RATE | {"freight"}) or not said & v.COST
        return "minimum_charge" if is_charge and not said & {"cost", "costs"} else "other"
    if said & v.LOT or ("if" in said and said & {"open", "used"}):
        return "minimum_lot"
    if said & {"stock", "inventory"}:
        return "other"
    if said & (
        v.SUPPLY | v.DEMAND | v.FLOW | v.COMMITTED | v.THROUGHPUT | {"received", "delivered", "delivery"}
    ):
        return "at_least"
    return "least" if said <= v.KNOWN | UNITS.keys() else "other"


def _money_role(said: set[str], per: set[str]) -> str:
    per_unit = bool(said & {"unit", "variable"} or (per & UNITS.keys()) - v.VEHICLE - v.TIME)
    is_beside = said & v.BESIDE_FREIGHT and not said & (v.CARRIAGE | v.CHARGE | v.FIXED | _WITH)
    if is_beside or per & v.DISTANCE or per & {"mile", "hour", "h"}:
        return "other"
    if said & v.FIXED:
        of_origin = said & frozenset().union(*v.PLACES_BY_RANK[:3]) - {"from", "de"} or "opening" in said
        return "fixed" if of_origin and not said & (v.ROUTE | v.PLACES_BY_RANK[4]) else "charge"
    if per_unit:
        return "cost"
    if said & v.TOTAL:
        return "total"
    if said & v.VEHICLE or per & v.ROUTE:
        return "charge"
    carriage = said & (v.COST | {"shipping", "transport", "transportation", "delivery"})
    return "charge" if said & v.CHARGE and not carriage else "cost"


def _other_role(said: set[str], per: set[str], units: set[str]) -> str | None:
    if said & v.TIME:
        return "other" if said & v.BESIDE_TRANSIT or said == {"on", "time"} else "time"
    if said & v.FLOW and said & (v.TOTAL | {"restricted", "required", "target"}):
        return "flow"
    if "to" in said and said & {"ship", "move", "deliver", "transport"} and said & (v.TOTAL | v.QUANTITY):
        return "flow"
    if {"to", "ship", "number"} <= said:
        return "plan"
    for name, known in (("total", v.TOTAL), ("plan", v.PLAN | v.FLOW), ("distance", v.DISTANCE)):
        if said & known:
            return name
    if "payload" in said or said == {"load"}:
        return "load"
    if said & v.MODE:
        return "mode"
    if (
        units & HOURS_IN.keys() and not per and not said & {"week", "day", "d", "min", "tag", "h", "ore"}
    ) or said == {"h"}:
        return "time"
    if said & v.QUANTITY or (said and all(UNITS.get(w) in ("", *WEIGHTS) and len(w) > 2 for w in said)):
        return "quantity"
    return "other" if said & v.OTHER else None


@lru_cache(maxsize=4096)
def strict_role(text: str) -> str | None:
    found = role(text)
    outside = _outside(text)
    if found is None or "".join(outside) in _WHOLE_LABELS:
        return found
    if role(" ".join(outside)) is None or outside == ("h",):
        return None

    def is_known(word: str) -> bool:
        if word.isdigit():  # "Supply 1" is an origin's name, and "Supply 2026" is not
            return found in ("above", "charge") or re.fullmatch(r"20\d\d", word) is not None
        return word in v.KNOWN or (word in UNITS and word not in ("d", "l", "u")) or word in _WHOLE_LABELS

    return found if all(map(is_known, outside)) else None


def rank(text: str, *, strict: bool = True) -> int | None:
    """How far towards the receiving end the places under this heading are, from 0 to 4."""
    said = set(_outside(text))
    if said in ({"i"}, {"j"}):
        return 0 if "i" in said else 4
    if said & (v.SUPPLY | v.DEMAND) and said & (v.IDENTITY | {"point", "points", "center", "centre"}):
        return 0 if said & v.SUPPLY else 4
    if role(text) not in (None, "other") or (strict and not said <= v.PLACES | v.IDENTITY | v.FILLER):
        return None
    ranks = [k for k, known in enumerate(v.PLACES_BY_RANK) if said & known]
    if not ranks or (0 in ranks and 4 in ranks) or ("per" in said and len(ranks) > 1):
        return None
    return 0 if 0 in ranks else ranks[-1]


def is_corner(text: str) -> bool:
    """Whether the text heads a column of names, as "Plant" and "From \\ To" do."""
    said = set(_outside(text))
    names = v.PLACES | v.IDENTITY
    return rank(text) is not None or (bool(said & names) and said <= names | v.FILLER)


def answer_role(text: str) -> str | None:
    """The role of a heading such as "Active", if words such as yes and no stand under it."""
    said = set(_outside(text)) - v.FILLER - v.ROUTE - {"is", "y", "n", "yes", "no", "flag"}
    if said & v.SINGLE and said & {"source", "sourced", "sourcing", "supplier"} and len(said) < 4:
        return "single_source"
    said -= (v.PLACES | v.SITES) - {"from", "to"}
    if "open" in said and said & v.KEEP and said <= v.KEEP | {"open"}:
        return "keep_open"
    if said & v.DISCOUNT and said <= v.DISCOUNT | {"type", "kind", "method", "scheme"}:
        return "discount"
    return None if not said else "active" if said <= v.ACTIVE else "closed" if said <= v.CLOSED else None


def is_per_unit(text: str) -> bool:
    listed = words(text)
    per = {after for word, after in itertools.pairwise(listed) if word in PER}
    return bool(
        {"unit", "variable"} & set(listed) or (per & UNITS.keys()) - v.VEHICLE - v.PERIOD - v.DISTANCE
    )


def is_cost_of_a_site(text: str) -> bool:
    """Such as "Production cost", and unlike "Production and shipping cost"."""
    return mentions(text, v.MAKING | v.HANDLING) and not mentions(text, v.CARRIAGE | v.TOTAL)


def mentions(text: str, known: frozenset[str]) -> bool:
    return not known.isdisjoint(words(text))


def mode_in(text: str) -> str | None:
    """The means of transport that a label such as "Rail cost" names."""
    listed = words(text)
    named = [w for k, w in enumerate(listed) if w in v.MODES and listed[k - 1 : k] != ("per",)]
    return named[0] if named else None


def unit_in(text: str, among: tuple[str, ...]) -> str:
    """The one unit of a kind that a label states, or ""."""
    listed = words(text)
    listed = listed[listed[:1] == ("min",) and len(listed) > 1 :]  # "Min transit time"
    stated = {UNITS.get(w, "") for k, w in enumerate(listed) if listed[k - 1 : k] != ("per",) and w != "week"}
    stated &= set(among)
    return stated.pop() if len(stated) == 1 else ""


def counted_in(text: str) -> str:
    """What a label such as "Demand (pallets)" counts, where that is no weight."""
    listed = words(text)
    counted = {v.COUNTED[w] for k, w in enumerate(listed) if w in v.COUNTED and listed[k - 1 : k] != ("per",)}
    return counted.pop() if len(counted) == 1 else ""
