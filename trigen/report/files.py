"""Tables as CSV and results as JSON."""

import json
import math
from typing import Any

import numpy as np
import pandas as pd
import pydantic_core

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _cell(value: Any) -> str:
    """A spreadsheet would run a name such as `=1+1`; the apostrophe keeps it text."""
    text = value.isoformat() if isinstance(value, pd.Timestamp) else str(value)
    if isinstance(value, str) and text.startswith(_FORMULA_STARTS):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',"\r\n') else text


def _cells(values: pd.Series) -> list[str]:
    if not pd.api.types.is_float_dtype(values):
        codes, distinct = pd.factorize(values)  # a missing value has the code -1
        return np.array([*map(_cell, distinct), ""], dtype=object)[codes].tolist()
    # pydantic writes the shortest digits that read back exactly, several times faster than pandas.
    numbers = (values.to_numpy(float, na_value=np.nan) + 0.0).tolist()  # adding 0 turns -0.0 into 0.0
    written = pydantic_core.to_json(numbers, inf_nan_mode="null").decode()
    return written[1:-1].replace("null", "").split(",")[: len(numbers)]


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 with unrounded numbers. A value that does not exist is an empty cell."""
    rows = zip(*([_cell(heading), *_cells(values)] for heading, values in frame.items()), strict=True)
    return ("\n".join(",".join(row) or '""' for row in rows) + "\n").encode()


def plain(value: Any) -> Any:
    """As the lists, dicts and finite numbers that JSON has."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    return None if value is pd.NA else value


def to_json(content: dict[str, Any]) -> str:
    """Strict JSON: a value that does not exist is null, and a DataFrame is a list of rows."""
    return json.dumps(plain(content), indent=2, allow_nan=False, default=str) + "\n"
