"""Tables as CSV and results as JSON."""

import json
import math
from typing import Any

import numpy as np
import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(cell: Any) -> Any:
    """A spreadsheet would run a name such as `=1+1`; the apostrophe keeps it text."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 with unrounded numbers. A value that does not exist is an empty cell."""
    columns = {}
    for heading, values in frame.items():
        if pd.api.types.is_float_dtype(values):
            values = values.where(np.isfinite(values)) + 0.0  # adding 0 turns -0.0 into 0.0
        elif pd.api.types.is_datetime64_any_dtype(values):
            values = values.map(pd.Timestamp.isoformat)
        elif not pd.api.types.is_numeric_dtype(values):
            values = values.astype(object).where(values.notna(), "")  # None and NaN cannot both be keys
            values = values.map({cell: _as_text(cell) for cell in values.unique()})
        columns[_as_text(heading)] = values
    return str(pd.DataFrame(columns).to_csv(index=False, lineterminator="\n")).encode()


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
