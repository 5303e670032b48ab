"""The optional library that data frames need."""

from typing import Any


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("A data frame needs pandas. Install the extra 'freightfront[frames]'.") from error
    return pandas
