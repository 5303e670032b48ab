"""Data frames and series as input: labels, not positions, say what belongs to which place."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..model.errors import InputError, listing, seen, suggestion
from ..model.places import are_objects
from ..model.routes import MATRIX_KEYS
from ..model.values import as_list
from .frame_columns import as_label, is_labelled, is_pandas, is_table, key_of, unused_columns, values_of
from .frame_tables import limit_objects, without_tables


def without_frames(given: dict[str, Any], notices: list[str]) -> dict[str, Any]:
    """Problem's keywords, with every labelled one put in the order of the names. Others pass unchanged."""
    given = without_tables(given, notices)
    supply, demand = given["supply"], given["demand"]
    origins, destinations = _stated_names(given["origins"]), _stated_names(given["destinations"])
    frames = {key: given[key] for key in MATRIX_KEYS if is_pandas(given[key], 2)}
    frames = {key: _upright(key, frame, supply, origins, notices) for key, frame in frames.items()}
    origins = _names(origins, supply, [frame.index for frame in frames.values()], "origins")
    destinations = _names(destinations, demand, [frame.columns for frame in frames.values()], "destinations")
    given |= {key: _matrix(key, frame, origins, destinations) for key, frame in frames.items()}
    if "unit_cost" in frames and (closed := int(frames["unit_cost"].isna().to_numpy().sum())):
        notices.append(
            f"unit_cost has {closed:,} empty cell{'s' * (closed > 1)}, so those routes do not exist."
        )
    if is_table(given["limits"]):
        given["limits"] = limit_objects(given["limits"], notices)
    if is_pandas(given["origin_steps"], 2):
        given["origin_steps"] = _steps(given["origin_steps"], notices)
    for table, key, names in (("origins", "supply", origins), ("destinations", "demand", destinations)):
        given[key] = _amounts(key, given[key], names)
        if not are_objects(given[table]):
            given[table] = names
    return given


def _stated_names(places: Any) -> Any:
    if not are_objects(places):
        return places
    return [row.get("name") if isinstance(row, Mapping) else row for row in places]


def _labels(index: Any, where: str) -> list[str]:
    return [as_label(label, f"A label of {where}") for label in index]


def _own_index(amounts: Any) -> Any:
    if isinstance(amounts, Mapping):
        return list(amounts)
    has_index = is_pandas(amounts, 1) or is_pandas(amounts, 2)
    return amounts.index if has_index and is_labelled(amounts.index) else None


def _names(given: Any, amounts: Any, axes: list[Any], key: str) -> Any:
    if given is not None:
        return given
    indexes = [index for index in (_own_index(amounts), *axes) if index is not None and is_labelled(index)]
    return _labels(indexes[0], f"the {key}") if indexes else None


def _upright(key: str, frame: Any, supply: Any, origins: Any, notices: list[str]) -> Any:
    index = _own_index(supply) if origins is None else as_list(origins, "origins", "a list of names")
    names = set() if index is None else set(map(str, index))
    if names and names == set(map(str, frame.columns)) and names != set(map(str, frame.index)):
        notices.append(f"{key} has the origins as its columns, so it was transposed.")
        return frame.T
    return frame


def _order(index: Any, names: Any, where: str) -> list[int] | slice:
    """Where each name stands in the index."""
    if names is None:
        return slice(None)
    wanted = _labels(as_list(names, "The names", "a list of names"), "the names")
    if not is_labelled(index) and set(wanted) != set(map(str, index)):
        return slice(None)
    position: dict[str, int] = {}
    known = set(wanted)
    for k, label in enumerate(_labels(index, where)):
        if position.setdefault(label, k) != k:
            raise InputError(f"{where} has the label {seen(label)} twice. Give each place one entry.")
        if label not in known:
            hint = suggestion(label, wanted) or f" The names are {listing(wanted)}."
            raise InputError(f"{where} has the unknown label {seen(label)}.{hint}")
    if missing := [name for name in wanted if name not in position]:
        raise InputError(
            f"{where} has nothing for {listing(missing)}. Add it, or leave the place out everywhere."
        )
    return [position[name] for name in wanted]


def _amounts(key: str, amounts: Any, names: Any) -> Any:
    if isinstance(amounts, Mapping):
        return np.array(list(amounts.values()), object)[_order(list(amounts), names, key)].tolist()
    if is_pandas(amounts, 2) and amounts.shape[1] == 1:
        amounts = amounts.iloc[:, 0]
    return values_of(amounts.iloc[_order(amounts.index, names, key)]) if is_pandas(amounts, 1) else amounts


def _matrix(key: str, frame: Any, origins: Any, destinations: Any) -> Any:
    rows = _order(frame.index, origins, f"the index of {key}")
    return values_of(frame.iloc[rows].iloc[:, _order(frame.columns, destinations, f"the header of {key}")])


def _steps(frame: Any, notices: list[str]) -> dict[str, list[dict[str, Any]]]:
    others = [
        str(heading) for heading in frame.columns if key_of(heading) not in ("origin", "above", "charge")
    ]
    notices += unused_columns("origin_steps", others)
    frame = frame.reset_index().rename(columns=key_of)
    if not {"origin", "above", "charge"} <= set(frame.columns):
        raise InputError("origin_steps as a data frame needs the columns origin, above and charge.")
    steps: dict[str, list[dict[str, Any]]] = {}
    for origin, above, charge in zip(frame["origin"], frame["above"], frame["charge"], strict=True):
        steps.setdefault(as_label(origin, "An origin of origin_steps"), []).append(
            {"above": above, "charge": charge}
        )
    return steps
