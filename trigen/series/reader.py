"""Reads one column of numbers from a user's file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trigen.errors import Fault, InputError, Place, suggest


@dataclass(frozen=True)
class SeriesFile:
    """The keys with which a scenario names a column of a file."""

    path: Path
    column: str | int | None = None
    sheet: str | int | None = None
    unit: str | None = None
    gaps: Literal["error", "interpolate", "zero"] = "error"
    timezone: str | None = None
    decimal: str | None = None
    date_format: str | None = None
    stamps: Literal["start", "end"] | None = None


@dataclass(frozen=True)
class Column:
    """A column as the file has it."""

    source: SeriesFile
    name: str
    values: NDArray[np.float64]


class SeriesReader:
    """Reads columns, and parses each file once."""

    def __init__(self) -> None:
        self._tables: dict[Path, pd.DataFrame] = {}

    def read(self, source: SeriesFile) -> Column:
        if source.path not in self._tables:
            self._tables[source.path] = pd.read_csv(source.path)
        table = self._tables[source.path]
        name = table.columns[-1] if source.column is None else source.column
        if name not in table:
            place = Place(str(source.path))
            raise InputError(Fault(f"There is no column '{name}'.", suggest(name, table.columns), place))
        return Column(source, str(name), table[name].to_numpy(float))
