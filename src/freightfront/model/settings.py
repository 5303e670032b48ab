"""What is stated once for the whole problem."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from .errors import InputError, seen
from .numbers import ratio, tidy
from .sum_limits import Limit, as_limits
from .terms import COUNT_KEYS, SETTING_BY_KEY, SETTINGS, Measure
from .values import as_number

TotalFlow = float | Literal["max", "free"] | None
SETTING_KEYS = (*SETTING_BY_KEY, "limits")


@dataclass(frozen=True)
class Settings:
    """There is a field for each record of `SETTINGS`. Give it values with `changed`, which checks them."""

    total_flow: TotalFlow = None
    most_origins: int | None = None
    most_depots: int | None = None
    service_level: float | None = None
    least_share: float | None = None
    co2_price: float | None = None
    most_co2: float | None = None
    limits: tuple[Limit, ...] = ()

    def changed(self, given: Mapping[str, Any]) -> "Settings":
        return replace(self, **{key: as_setting(key, value) for key, value in given.items()})

    def stated(self) -> dict[str, Any]:
        """By key, without the limits."""
        values = {setting.key: getattr(self, setting.key) for setting in SETTINGS}
        return {key: value for key, value in values.items() if value is not None}

    @property
    def all_limits(self) -> tuple[Limit, ...]:
        """With those that a setting is short for."""
        short = [(key, Limit(table, "used")) for table, key in COUNT_KEYS.items()]
        short.append(("most_co2", Limit(None, "co2")))
        stated = self.stated()
        implied = (
            replace(limit, at_most=float(stated[key]), source=key, setting=key)
            for key, limit in short
            if key in stated
        )
        return (*implied, *self.limits)

    @property
    def late_share(self) -> Fraction:
        """How much of a plan's amount may take longer than the plan's time."""
        return 1 - ratio(self.service_level or 1)


def as_setting(key: str, given: Any) -> Any:
    if key == "limits":
        return as_limits(given)
    if given is None:
        return None
    if key == "total_flow":
        return _as_flow(given)
    measure = SETTING_BY_KEY[key].measure
    if measure is Measure.SHARE:
        return _as_share(key, given)
    number = tidy(as_number(given, key)) + 0.0
    if measure is Measure.COUNT and (number < 0 or number % 1):
        raise InputError(f"{key} is {seen(number)}. Write a whole number of 0 or more.")
    if number < 0:
        raise InputError(f"{key} is {seen(number)}. Write 0 or more.")
    return int(number) if measure is Measure.COUNT else number


def _as_share(key: str, given: Any) -> float:
    may_be_zero = key != "service_level"
    wanted = f"Write a share {'from 0 to 1' if may_be_zero else 'above 0 and at most 1'}"
    if isinstance(given, str):
        raise InputError(f"{key} is {seen(given)}, not a number. {wanted}, without quotes: 0.95 is 95%.")
    share = tidy(as_number(given, key)) + 0.0
    if 1 < share <= 100:
        raise InputError(f"{key} is {seen(share)}. {wanted}. For {seen(share)}%, write {seen(share / 100)}.")
    if not (0 < share <= 1 or (share == 0 and may_be_zero)):
        raise InputError(f"{key} is {seen(share)}. {wanted}: 0.95 is 95%.")
    return share


def _as_flow(given: object) -> TotalFlow:
    if isinstance(given, str):
        if given not in ("max", "free"):
            raise InputError(f'total_flow is {seen(given)}. Write a number, without quotes, "max" or "free".')
        return "max" if given == "max" else "free"
    flow = as_number(given, "total_flow")
    if flow < 0:
        raise InputError(f'total_flow is {seen(flow)}. Write an amount of 0 or more, or "max".')
    return tidy(flow) + 0.0
