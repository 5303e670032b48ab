"""Results, batches and plans, as their files state them.

Results may gain keys, so unknown ones are passed over. A plan is typed by hand: there they are errors.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from ..model.batch import Key, Kind, StoredBatch
from ..model.errors import InputError, seen, within
from ..model.instance import Shipped
from ..model.limits import LARGEST_NUMBER
from ..model.result import Bound, StopReason, StoredPoint, StoredResult
from ..model.settings import as_setting
from ..model.shipments import Shipment, make_shipment
from ..model.values import as_list, as_name, as_number, as_object
from .json_text import Pairs, load_json, unique_keys
from .text import PathLike

_STATUSES = ("optimal", "stopped", "heuristic", "infeasible")
_SHIPMENT_KEYS = ("origin", "destination", "mode", "product", "amount")
_SAVED_SHIPMENTS = (tuple(key for key in _SHIPMENT_KEYS if key != "product"), _SHIPMENT_KEYS)
_PLAN_SHAPE = '{"shipments": [{"origin": "North", "destination": "A", "amount": 5}, ...]}'
_REPORTS = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".html")
_STATED = ("cost", "time", "lower_bound", "variable_cost", "fixed_cost", "co2")

Stored = StoredPoint | StoredResult | StoredBatch
Parsed = TypeVar("Parsed")


def read_result(path: PathLike) -> StoredResult:
    return _read(path, parse_result)


def read_batch(path: PathLike, kind: Kind) -> StoredBatch:
    return _read(path, _parse_sweep if kind == "sweep" else _parse_comparison)


def read_plan(path: PathLike) -> tuple[Shipment, ...]:
    return _read(path, parse_plan)


def read_claims(path: PathLike) -> Stored:
    """Whichever the file holds."""
    return _read(path, parse_claims)


def parse_claims(content: Any) -> Stored:
    if isinstance(content, dict) and "fronts" in content:
        return _parse_sweep(content)
    if _is_comparison(content):
        return _parse_comparison(content)
    if isinstance(content, dict) and "shipments" in content:
        return _point(content, required=())
    return parse_result(content)


def _read(path: PathLike, parse: Callable[[Any], Parsed]) -> Parsed:
    """A long front has millions of shipments, most of them alike: each distinct one is made once."""
    if Path(path).suffix.lower() in _REPORTS:
        raise InputError(
            f"{path}: a result is read from JSON only. To get such a file, save the result as front.json."
        )
    known: dict[tuple[Any, ...], Shipment] = {}

    def make_object(pairs: Pairs) -> Any:
        members = unique_keys(pairs)
        if tuple(members) not in _SAVED_SHIPMENTS:
            return members
        origin, destination, mode, *_, amount = fields = tuple(members.values())
        named = type(origin) is type(destination) is str and (mode is None or type(mode) is str)
        named = named and type(members.get("product", "")) is str
        if not (named and type(amount) in (int, float) and 0 <= amount <= LARGEST_NUMBER):
            return members
        if fields not in known:
            known[fields] = make_shipment(origin, destination, mode, float(amount), members.get("product"))
        return known[fields]

    content = load_json(path, make_object=make_object)
    with within(path):
        return parse(content)


def parse_plan(content: Any) -> tuple[Shipment, ...]:
    if isinstance(content, Mapping) and "points" in content:
        raise InputError('this is a whole result, not one plan. Resume it, or copy one of its "points".')
    if not isinstance(content, Mapping) or "shipments" not in content:
        raise InputError(f"there is no list of shipments. A plan is {_PLAN_SHAPE}.")
    listed = as_list(_rows(content["shipments"]), "shipments", "a list")
    return tuple(_shipment(k, given) for k, given in enumerate(listed, 1))


def _rows(given: Any) -> Any:
    """A data frame as a list of shipments. It may have more columns, as `Point.to_frame()` does."""
    if not (hasattr(given, "columns") and hasattr(given, "notna")):
        return given
    frame = given[[key for key in _SHIPMENT_KEYS if key in given.columns]].astype(object)
    return frame.where(frame.notna(), None).to_dict("records")


def _shipment(count: int, given: Any) -> Shipment:
    if isinstance(given, Shipment):
        return given
    where = f"shipment {count}"
    given = as_object(given, _SHIPMENT_KEYS, where, "an object with origin, destination and amount")
    for key in ("origin", "destination"):
        if given.get(key) is None:
            raise InputError(f"{where} has no {key}. Add one.")
    return make_shipment(
        as_name(given["origin"], f"origin of {where}"),
        as_name(given["destination"], f"destination of {where}"),
        None if given.get("mode") is None else as_name(given["mode"], f"mode of {where}"),
        as_number(given.get("amount"), f"amount of {where}"),
        None if given.get("product") is None else as_name(given["product"], f"product of {where}"),
    )


def parse_result(content: Any) -> StoredResult:
    if isinstance(content, dict) and "fronts" in content:
        raise InputError("this is a sweep, not one front. Resume it with `sweep`, or give it to `check`.")
    _refuse_other_format(content, "front", "result")
    points = []
    for k, point in enumerate(_objects(content.get("points"), "points"), 1):
        with within(f"plan {k}"):
            points.append(_point(point, required=("cost", "time")))
    bounds = tuple(
        Bound(*(_number(bound.get(key), f"{key} of bound {k}") for key in Bound._fields))
        for k, bound in enumerate(_objects(content.get("bounds", []), "bounds"), 1)
    )
    return StoredResult(
        status=_choice(content.get("status"), "status", _STATUSES),
        method=as_name(content.get("method", "exact"), "method"),
        total_flow=_flow(content.get("total_flow")),
        points=tuple(points),
        deadline=_optional(content, "deadline"),
        only=_choice(content.get("only"), "only", (None, "cheapest", "fastest")),
        least_time=_optional(content, "least_time"),
        bounds=bounds,
        fingerprint=content.get("fingerprint") and as_name(content["fingerprint"], "fingerprint"),
        stop_reason=content.get("stop_reason")
        if content.get("stop_reason") in get_args(StopReason)
        else None,
        inherited_bounds=content.get("inherited_bounds", bool(bounds)) is not False,
        flow_bound=_optional(content, "flow_bound"),
        service_level=as_setting("service_level", content.get("service_level")),
    )


def _parse_sweep(content: Any) -> StoredBatch:
    if isinstance(content, dict) and "points" in content:
        raise InputError("this is one front, not a sweep. Resume it with `solve`.")
    _refuse_other_format(content, "sweep", "sweep")
    fronts: list[tuple[Key, StoredResult]] = []
    for k, front in enumerate(_objects(content.get("fronts"), "fronts"), 1):
        with within(f"front {k}"):
            stored = parse_result(front)
            if stored.total_flow == "free":
                raise InputError('total_flow is "free", but a sweep has amounts. The file is damaged.')
        fronts.append((stored.total_flow, stored))
    flows = as_list(content.get("unfinished", []), "unfinished", "a list of flows")
    unfinished = tuple(_number(flow, "an unfinished flow") for flow in flows)
    return StoredBatch("sweep", tuple(fronts), unfinished, {})


def _is_comparison(content: Any) -> bool:
    return isinstance(content, dict) and "scenarios" in content and "format" in content


def _parse_comparison(content: Any) -> StoredBatch:
    _refuse_other_format(content, "comparison", "comparison")
    fronts: dict[Key, StoredResult] = {}
    reasons: dict[Key, str] = {}
    for k, entry in enumerate(_objects(content.get("scenarios"), "scenarios"), 1):
        name = as_name(entry.get("name"), f"name of scenario {k}")
        with within(f"scenario {seen(name)}"):
            if name in fronts:
                raise InputError("it is listed twice. The file is damaged.")
            if entry.get("front") is not None:
                fronts[name] = parse_result(entry["front"])
        if isinstance(entry.get("reason"), str):
            reasons[name] = entry["reason"]
    names = as_list(content.get("unfinished", []), "unfinished", "a list of names")
    unfinished = tuple(as_name(name, "an unfinished scenario") for name in names)
    return StoredBatch("comparison", tuple(fronts.items()), unfinished, reasons)


def _refuse_other_format(content: Any, kind: str, noun: str) -> None:
    if kind != "comparison" and _is_comparison(content):
        raise InputError(
            f"this is a comparison, not a {noun}. Resume it with `compare`, or give it to `check`."
        )
    wanted = f"freightfront-{kind}/1"
    stated = content.get("format") if isinstance(content, dict) else None
    if stated == wanted:
        return
    if isinstance(stated, str) and stated.startswith(wanted[:-1]):
        raise InputError(
            f"its format is {seen(stated)}, which this version cannot read. Upgrade Freightfront."
        )
    raise InputError(
        f'this is not a Freightfront {noun}: it lacks "format": "{wanted}". Give a .json file that '
        "Freightfront saved."
    )


def _point(given: dict[str, Any], required: tuple[str, ...]) -> StoredPoint:
    stated = {key: _optional(given, key) for key in _STATED}
    stated |= {key: _number(given.get(key), key) for key in required}
    return StoredPoint(parse_plan(given), **stated, cost_split=_cost_split(given.get("cost_split")))


def _cost_split(given: Any) -> tuple[tuple[str, float], ...]:
    if given is None:
        return ()
    if not isinstance(given, dict):
        raise InputError(f"cost_split is {seen(given)}. Write an object of costs, or leave it out.")
    return tuple((part, _number(cost, f"{seen(part)} of cost_split")) for part, cost in given.items())


def _flow(given: Any) -> Shipped:
    if isinstance(given, str) and given != "free":
        raise InputError(f'total_flow is {seen(given)}. A result states a number, without quotes, or "free".')
    return "free" if given == "free" else _number(given, "total_flow")


def _objects(given: Any, key: str) -> list[dict[str, Any]]:
    if not isinstance(given, list) or not all(isinstance(entry, dict) for entry in given):
        shown = "missing" if given is None else seen(given)
        raise InputError(f"{key} is {shown}, but it should be a list of objects. The file is damaged.")
    return given


def _number(given: Any, where: str) -> float:
    """A total may pass the limit on the numbers that it adds up."""
    if type(given) in (int, float) and abs(given) < 1e30:
        return float(given)
    return as_number(given, where)


def _optional(content: dict[str, Any], key: str) -> float | None:
    return None if content.get(key) is None else _number(content[key], key)


def _choice(given: Any, key: str, choices: tuple[Any, ...]) -> Any:
    if given not in choices:
        raise InputError(f"{key} is {seen(given)}, not one of {', '.join(filter(None, choices))}.")
    return given
