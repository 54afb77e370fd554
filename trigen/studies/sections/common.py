"""Tables of figures, whose sizes range from a price per kWh to an investment."""

import math
from collections.abc import Iterable, Mapping

import pandas as pd

from trigen.report.document import Table

_LISTED_PROBLEMS = 10
_TELLING_GAP = 0.002  # twice the default


def format_for(values: Iterable[float]) -> str:
    """Five digits of the largest value, and two decimals for sums of money in the hundreds and thousands."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    if largest >= 10_000:
        return ",.0f"
    return ",.2f" if largest >= 100 or largest < 1e-9 else f".{min(3 - math.floor(math.log10(largest)), 6)}f"


def table_of(title: str, frame: pd.DataFrame, formats: Mapping[str, str] = {}, console_rows: int = 25) -> Table:
    """Without the columns that are empty."""
    frame = frame.dropna(axis=1, how="all")
    fitted = {str(name): format_for(values) for name, values in frame.select_dtypes(float).items()}
    return Table(title, frame, {**fitted, **formats}, console_rows)


def capacity_columns(points: pd.DataFrame) -> dict[str, str]:
    """The columns that hold a capacity, each with a short name for its equipment."""
    columns = [name for name in points if name.startswith("design.") and name.endswith(".capacity")]
    labels = [name.removeprefix("design.").removesuffix(".capacity") for name in columns]
    in_one_building = len({label.partition(".")[0] for label in labels}) == 1
    return {
        name: label.partition(".")[2] if in_one_building else label for name, label in zip(columns, labels, strict=True)
    }


def problems_of(points: pd.DataFrame) -> list[str]:
    failed = points[points.problem != ""]
    lines = [f"Point {row.point}, {row.status}: {row.problem}" for row in failed[:_LISTED_PROBLEMS].itertuples()]
    return lines + [f"The CSV file has {len(failed) - len(lines)} more."] * (len(failed) > len(lines))


def unproved(points: pd.DataFrame) -> list[str]:
    """A warning if the search stopped early in some runs, whose differences may then be the solver's."""
    stopped = points[points.status == "feasible"]
    if stopped.empty:
        if "gap" not in points or not points.gap.max() > _TELLING_GAP:
            return []
        return [
            f"Some runs are only within {100 * points.gap.max():.2f} % of the best possible, so smaller differences, "
            "and differences of design, may be the solver's. A smaller `--gap` settles them."
        ]
    gap = "unknown" if stopped.gap.isna().any() else f"up to {100 * stopped.gap.max():.2f} %"
    return [f"{len(stopped)} of {len(points)} runs are feasible but not proved optimal. The gap is {gap}."]
