"""Tables as CSV and results as JSON."""

import json
import math
from itertools import groupby
from typing import Any

import numpy as np
import orjson
import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _cell(value: Any) -> str:
    """A spreadsheet would run a name such as `=1+1`; the apostrophe keeps it text."""
    text = value.isoformat() if isinstance(value, pd.Timestamp) else str(value)
    if isinstance(value, str) and text.startswith(_FORMULA_STARTS):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',"\r\n') else text


def _other_cells(values: pd.Series) -> list[bytes]:
    if values.dtype == np.int64:
        return orjson.dumps(values.tolist())[1:-1].split(b",")[: len(values)]
    codes, distinct = pd.factorize(values)  # a missing value has the code -1
    return np.array([*(_cell(value).encode() for value in distinct), b""], dtype=object)[codes].tolist()


def _float_cells(block: pd.DataFrame) -> list[bytes]:
    """For each row, its cells joined. orjson writes digits that read back exactly, many times faster than pandas."""
    numbers = np.ascontiguousarray(block.to_numpy(float, na_value=np.nan) + 0.0)  # adding 0 turns -0.0 into 0.0
    written = orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY)
    return written[2:-2].replace(b"null", b"").split(b"],[")[: len(numbers)]


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 with unrounded numbers. A value that does not exist is an empty cell."""
    is_float = [pd.api.types.is_float_dtype(dtype) for dtype in frame.dtypes]
    columns = []
    for are_floats, neighbours in groupby(range(len(is_float)), is_float.__getitem__):
        block = frame.iloc[:, list(neighbours)]
        columns += [_float_cells(block)] if are_floats else [_other_cells(values) for _, values in block.items()]
    rows = [",".join(map(_cell, frame.columns)).encode(), *map(b",".join, zip(*columns, strict=True))]
    return b"\n".join([row or b'""' for row in rows]) + b"\n"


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
