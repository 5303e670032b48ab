"""What becomes of amounts with more decimals than are counted."""

from collections.abc import Sequence

from .errors import InputError, seen
from .numbers import Floats
from .units import Units

_NEGLIGIBLE = 0.01  # of the total flow; under this, amounts that vanish are taken for a spreadsheet's noise


def rounding_notices(
    amounts: Sequence[tuple[str, Floats]], units: Units, total_flow: float
) -> tuple[str, ...]:
    """`amounts` holds each key's values. Raises InputError where rounding would leave another problem."""
    notices = ["Some amounts have over 6 decimals; they were rounded to 6."]
    for key, values in amounts:
        lost = values[(values > 0) & (units.counts(values) == 0)]
        if not len(lost):
            continue
        said = f"{key} has {seen(float(lost.max()))}, which is 0 to 6 decimals."
        if key == "load_size" or lost.sum() > _NEGLIGIBLE * total_flow > 0:
            raise InputError(f"{said} Use smaller units, such as grams for tonnes.")
        notices.append(f"{said} It counts as 0{f', as do {len(lost) - 1:,} more' * (len(lost) > 1)}.")
    return tuple(notices)
