"""What a report is made of. All text is plain: each writer escapes it in its own way."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, NamedTuple

import pandas as pd


def number(value: float, spec: str | None = None) -> str:
    """By a format spec, or else with two decimals, fewer for large values. Empty if it does not exist."""
    if not math.isfinite(value):
        return ""
    if spec is None:
        spec = ",.0f" if abs(value) >= 10_000 or isinstance(value, Integral) else ",.2f"
    text = format(value, spec).replace("%", " %")
    return text.lstrip("+-") if not text.strip("+-0.,% ") else text


@dataclass(frozen=True, eq=False)
class Table:
    """The frame's column names are the headings. The console shows `console_rows` rows, and report.md all."""

    title: str
    frame: pd.DataFrame
    formats: Mapping[str, str] = field(default_factory=dict)  # format specs by heading
    console_rows: int = 40
    unbroken: bool = False  # the console splits the table rather than wrap a cell

    @property
    def headings(self) -> list[str]:
        return [str(heading) for heading in self.frame.columns]

    @property
    def numeric(self) -> list[bool]:
        return [pd.api.types.is_numeric_dtype(dtype) for dtype in self.frame.dtypes]

    def cells(self, limit: int | None = None) -> list[list[str]]:
        columns = []
        for heading, values in self.frame.iloc[:limit].items():
            spec = self.formats.get(str(heading)) or _common_format(values)
            columns.append([_cell(value, spec) for value in values])
        return [list(row) for row in zip(*columns, strict=True)]


def _common_format(values: pd.Series) -> str | None:
    """One number of decimals for a whole column, so that its digits line up."""
    if not pd.api.types.is_float_dtype(values):
        return None
    return ",.0f" if values.abs().max() >= 10_000 else ",.2f"


def _cell(value: Any, spec: str | None) -> str:
    if pd.isna(value):
        return ""
    return number(value, spec) if isinstance(value, Real) else str(value)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Tree:
    label: str
    children: Sequence["Tree"] = ()


@dataclass(frozen=True)
class Bullets:
    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Command:
    """A command line to copy."""

    text: str


@dataclass(frozen=True)
class ReportOnly:
    """A block that would crowd the console."""

    block: "Block"


@dataclass(frozen=True, eq=False)
class Chart:
    """A plotly figure as a dict of `data` and `layout`, which may hold arrays. Only HTML shows it.

    Its strings are plain text like all others, so do not escape them; a newline breaks the line. Only
    `hovertemplate` and `texttemplate` go to plotly as they are, and users' names must stay out of those: refer to
    them as `%{fullData.name}`, `%{text}` or `%{meta}`. An axis of names needs `type: category`.
    """

    title: str
    figure: Mapping[str, Any]
    caption: str = ""


@dataclass(frozen=True)
class Tabs:
    """Charts of which the reader sees one at a time, chosen by its title."""

    title: str
    charts: Sequence[Chart]
    caption: str = ""


@dataclass(frozen=True)
class Folded:
    """Blocks that HTML shows on a click."""

    title: str
    blocks: Sequence["Block"]


class Highlight(NamedTuple):
    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Highlights:
    """The few figures that a reader takes away: cards in HTML, and a list elsewhere."""

    items: Sequence[Highlight]

    def as_bullets(self) -> Bullets:
        lines = [f"{label}: {value}" + f" ({remark})" * bool(remark) for label, value, remark in self.items]
        return Bullets("", lines)


Block = str | Table | Tree | Bullets | Command | ReportOnly | Chart | Tabs | Folded | Highlights


@dataclass(frozen=True)
class Section:
    """A part of report.md. A later section with the same key replaces it."""

    key: str
    title: str
    blocks: Sequence[Block]
    preface: "Section | None" = None  # stands before it in report.md, and is replaced with it


def figures(title: str, rows: Mapping[str, str]) -> Table:
    """A table of named figures that are already written out."""
    return Table(title, pd.DataFrame({"Figure": list(rows), "Value": list(rows.values())}))
