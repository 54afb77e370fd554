"""Opens a weather file of any kind, told by its content."""

from importlib.util import find_spec
from pathlib import Path

from trigen.errors import Fault, InputError, Place, suggest
from trigen.series.calendar import Calendar
from trigen.series.grid import MAX_FILE_BYTES
from trigen.series.reader import SeriesReader
from trigen.series.text import decode_text, read_bytes
from trigen.series.weather_formats import recognise
from trigen.series.weather_source import Weather, WeatherFile
from trigen.series.weather_table import WeatherTable
from trigen.series.weather_year import TypicalYear
from trigen.series.workbook import is_workbook

SHIPPED_PREFIX = "pvlib:"


def find_weather_file(name: str) -> Path:
    """The path itself, or for `pvlib:NAME` that of a TMY3 file which pvlib ships."""
    if not name.startswith(SHIPPED_PREFIX):
        return Path(name)
    package = find_spec("pvlib")  # importing it would take a second
    folders = (package and package.submodule_search_locations) or []
    shipped = {SHIPPED_PREFIX + path.name: path for folder in folders for path in Path(folder).glob("data/[0-9]*TY*")}
    if name not in shipped:
        problem = f"pvlib ships no weather file '{name.removeprefix(SHIPPED_PREFIX)}'."
        raise InputError(Fault(problem, suggest(name, sorted(shipped)), Place(key="weather.file")))
    return shipped[name]


def read_weather(source: WeatherFile, calendar: Calendar, reader: SeriesReader) -> Weather:
    """The weather of an EPW, TMY3 or PVGIS file, or of a plain table, for a model on this calendar."""
    content = read_bytes(source.path, MAX_FILE_BYTES)
    text = "" if is_workbook(content) else decode_text(content, Place(str(source.path)))
    if (known := recognise(text)) is None:
        return WeatherTable(source, calendar, reader)
    format_name, parse = known
    try:
        records = parse(text)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError) as error:
        # pvlib checks nothing, so a damaged file fails in whatever way its parser happens to.
        problem = f"The file begins like {format_name}, but is damaged or of another kind."
        raise source.error(problem, "Download the typical year again, and do not edit it.") from error
    return TypicalYear(source, calendar, format_name, records)
