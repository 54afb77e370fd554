"""Names that look like markup stay text in every output of every command on one run."""

import csv
import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner
from markdown_it import MarkdownIt

from tests.plants import boiler, store
from tests.report.pages import draw_every_chart
from trigen.cli import main

# Short, so that no chart or table has to shorten them.
TITLE = "</title></script><i>T</i> <!-- # *t* `t` www.t"
HOUSE, ANNEX, FUEL, TARIFF, DAY = "<i>A</i>", "=1+1", "[red]f[/]", "+[t](u)|", "-$d$ :cat:"
ENGINE, BOILER, TANK = "</script><b>", "@**b**&lt;", "%{y}~~t~~`z`"
NAMES = [HOUSE, ANNEX, FUEL, TARIFF, ENGINE, BOILER, TANK]
SCENARIO = {
    "name": TITLE,
    "solver": {"name": "highs"},
    "time": {"steps": 2, "periods": [{"name": DAY, "weight": 2000}, {"name": "b", "weight": 2380}]},
    "tariffs": {"electricity": {"buy": [0.3, 0.05], "sell": 0.01}, TARIFF: {"carrier": FUEL, "buy": 0.05}},
    "buildings": {HOUSE: {"demand": {"electricity": 30, "heat": [10, 80]}}, ANNEX: {"demand": {"heat": 20}}},
    "superstructure": {
        ENGINE: {"type": "chp", "fuel": FUEL, "electric_efficiency": 0.3, "thermal_efficiency": 0.5}
        | {"capacity": 30, "investment": 500, "at": HOUSE},
        BOILER: boiler(fuel=FUEL, efficiency=0.9, investment=50, at=HOUSE),
        TANK: store("heat", capacity=10, investment=5, at=HOUSE),
    },
    "networks": {"heat": {"pipes": [{"from": HOUSE, "to": ANNEX, "length_m": 100}]}},
    "reference": {"prices": {"heat": 0.08}},
}
COMMANDS = {
    "validate": ([], [TITLE]),
    "optimize": ([], [TITLE, *NAMES]),
    "marginal-path": ([], [HOUSE, ANNEX, ENGINE, BOILER, TANK]),
    "costs": (["--method", "energy"], [TITLE, HOUSE, ANNEX, TARIFF, TANK]),
    "exergy": ([], [ENGINE, BOILER]),
    "npv": ([], [TITLE, HOUSE, ANNEX]),
    "report": ([], [HOUSE, ENGINE, BOILER, TANK]),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The run folder after every command, and what each printed."""
    folder, printed = tmp_path_factory.mktemp("names"), {}
    (folder / "names.yaml").write_text(yaml.safe_dump(SCENARIO, sort_keys=False))
    for command, (options, _) in COMMANDS.items():
        out = ["--out", str(folder / "run")] * (command != "validate")
        for as_json in ([], ["--json"]):
            words = [command, str(folder / "names.yaml"), *out, *options, *as_json]
            result = CliRunner().invoke(main, words, env={"COLUMNS": "400"})
            assert result.exit_code == 0, result.output
            printed[command, bool(as_json)] = result.stdout
    return folder / "run", printed


@pytest.mark.parametrize("command", COMMANDS)
def test_on_the_console(run, command):
    assert [name for name in COMMANDS[command][1] if name not in run[1][command, False]] == []


def test_in_json(run):
    outputs = {command: json.loads(run[1][command, True]) for command in COMMANDS}
    assert outputs["optimize"]["name"] == outputs["npv"]["name"] == outputs["report"]["name"] == TITLE
    assert {point["building"] for point in outputs["marginal-path"]["points"]} == {HOUSE, ANNEX}
    assert {row["equipment"] for row in outputs["report"]["build"]} >= {ENGINE, BOILER, TANK}


def test_in_csv(run):
    cells = set()
    for path in run[0].glob("*.csv"):
        cells |= {cell for row in csv.reader(path.read_text(encoding="utf-8").splitlines()) for cell in row}
    assert cells >= {f"'{name}" for name in (ANNEX, TARIFF, DAY, BOILER)} | {HOUSE, FUEL, ENGINE, TANK}
    assert [cell for cell in cells if re.match(r"[=+@-]", cell) and not re.fullmatch(r"-[\d.e+-]+", cell)] == []


def test_in_markdown(run):
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(Path(run[0], "report.md").read_text("utf-8"))
    inline = [child for token in tokens for child in token.children or ()]
    assert {child.type for child in inline} == {"text", "code_inline"}
    code = {child.content for child in inline if child.type == "code_inline"}
    assert code >= {"up", "--capital", "exergy.ambient_c"}
    assert not code & {"t", "z"}
    assert "html_block" not in {token.type for token in tokens}
    assert {child.content for child in inline if child.type == "text"} >= {TITLE, *NAMES}


def test_in_html(run):
    tags, texts = set(), set()

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.add(tag)

        def handle_data(self, text):
            texts.add(text)

    Reader().feed(Path(run[0], "report.html").read_text("utf-8"))
    assert not tags & {"i", "b"}
    assert texts >= {TITLE, *NAMES}
    assert not texts & {"t", "z"}  # as they would be in an element of their own


def test_in_charts(run, browse):
    with browse(run[0] / "report.html") as page:
        assert page.title() == TITLE
        drawn = "\n".join(text for chart in draw_every_chart(page) for text in chart)
        assert [name for name in (*NAMES, DAY) if name not in drawn] == []
        assert page.locator("b, i, svg a, tspan[style*='italic']").count() == 0
        assert "&amp;" not in drawn
        assert "&#" not in drawn
