import pandas as pd
import pytest

from trigen.series.align import fit
from trigen.series.reader import SeriesFile, SeriesReader
from trigen.series.span import choose_calendar
from trigen.series.units import Dimension


@pytest.fixture
def read(tmp_path):
    """Writes text, bytes or a list of lines to a file and reads a column of it."""

    def read(content, **keys):
        content = "\n".join(content) + "\n" if isinstance(content, list) else content
        path = tmp_path / "meter.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return SeriesReader().read(SeriesFile(path, **keys))

    return read


@pytest.fixture
def calendar_for():
    """The calendar of a scenario with these columns and this `time` block."""

    def calendar_for(*columns, start=None, timezone=None, steps=None, step_hours=1.0, list_lengths=()):
        return choose_calendar(
            start=start and pd.Timestamp(start),
            timezone=timezone,
            steps=steps,
            step_hours=step_hours,
            columns=columns,
            list_lengths=list_lengths,
        )[0]

    return calendar_for


@pytest.fixture
def fit_alone(calendar_for):
    """Fits a column as the only series of a scenario in euros."""

    def fit_alone(column, dimension=Dimension.POWER, **time):
        return fit(column, calendar_for(column, **time), dimension, currency="EUR")

    return fit_alone
