"""Sections as one HTML page that opens offline."""

import html
import json
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from trigen import __version__
from trigen.report.code_spans import split_code
from trigen.report.document import Section
from trigen.report.files import plain

_TEMPLATES = Path(__file__).with_name("templates")
_PLOTLY_TEMPLATES = ("hovertemplate", "texttemplate")
_FOLDED_ABOVE_ROWS = 30
_MOST_ROWS = 500


def to_html(title: str, sections: Sequence[Section]) -> str:
    """A page with its styles, scripts and data inside it."""
    return _page().render(title=title, sections=sections, version=__version__, plotly_js=_plotly_js())


@cache
def _page() -> Template:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(kind=lambda block: type(block).__name__, prose=_prose, figure_json=_figure_json)
    environment.globals.update(folded_above_rows=_FOLDED_ABOVE_ROWS, most_rows=_MOST_ROWS)
    return environment.get_template("page.html")


def _plotly_js() -> Markup:
    """From the plotly package, which is found rather than imported."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("No module named 'plotly'")
    return Markup((Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8"))


def _prose(text: str) -> Markup:
    code = Markup("<code>{}</code>")
    return Markup().join(code.format(part) if is_code else part for part, is_code in split_code(text))


def _figure_json(figure: Mapping[str, Any]) -> Markup:
    """For a script element, which only a `<` could end."""
    text = json.dumps(_as_labels(plain(dict(figure))), separators=(",", ":"), ensure_ascii=False, default=str)
    return Markup(text.replace("<", "\\u003c"))


def _as_labels(value: Any) -> Any:
    """plotly reads tags, entities and `%{...}` in every label. As entities, they are shown and not obeyed."""
    if isinstance(value, str):
        return html.escape(value, quote=False).replace("%{", "%&#123;").replace("\n", "<br>")
    if isinstance(value, dict):
        return {key: item if key in _PLOTLY_TEMPLATES else _as_labels(item) for key, item in value.items()}
    return [_as_labels(item) for item in value] if isinstance(value, list) else value
