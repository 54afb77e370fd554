"""YAML as people write it, and what they are told when it is wrong."""

import textwrap

import pytest
from pytest import approx

import trigen
from trigen.errors import Place
from trigen.scenario.yaml_reader import parse_yaml

PLAIN = """\
name: Café
tariffs:
  gas: {buy: 0.05}
buildings:
  site:
    demand: {heat: [1200, 600]}
superstructure:
  boiler: {type: boiler, efficiency: 0.8, capacity: 1200}
"""
COST = 1800 / 0.8 * 0.05


@pytest.fixture
def write(tmp_path):
    def write(text, name="scenario.yaml", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(textwrap.dedent(text).encode(encoding))
        return path

    return write


def faults_of(path, **options):
    with pytest.raises(trigen.InputError) as caught:
        trigen.optimize(trigen.load(path, **options))
    return [str(fault).replace(f"{path.parent}/", "") for fault in caught.value.faults]


def test_scalars_mean_what_they_look_like(tmp_path):
    tree = parse_yaml("[1e3, 22:00, NO, on, 010, '5', 2024-01-01, TRUE, null]", Place(), tmp_path, [])
    assert tree == [1000.0, "22:00", "NO", "on", 10, "5", "2024-01-01", True, None]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_any_usual_encoding_and_line_end(write, encoding, line_end):
    scenario = trigen.load(write(PLAIN.replace("\n", line_end), encoding=encoding))
    assert (scenario.name, trigen.optimize(scenario).objective) == ("Café", approx(COST))


@pytest.mark.parametrize(
    "changes",
    [
        {"0.05": "50 EUR/MWh", "1200": "1.2 MW", "0.8": "80 %"},
        {"0.05": "5 ct/kWh", "1200": "1.2e3", "0.8": "'.8'"},
        {"gas": "Gas", "heat": "HEAT", "type: boiler": "Type: Boiler", "tariffs": "Tariffs", "buy": "BUY"},
        {"{type: boiler,": "{<<: {type: boiler, efficiency: 0.1},"},
    ],
)
def test_other_spellings_give_the_same_result(write, changes):
    text = PLAIN
    for old, new in changes.items():
        text = text.replace(old, new)
    assert trigen.optimize(write(text)).objective == approx(COST)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (
            "0.8",
            "80",
            "8: superstructure.boiler.efficiency: An efficiency of 80 makes no sense. If it is a percentage, write 0.8",
        ),
        ("600]", "-600]", "6: buildings.site.demand.heat[1]: A demand of -600 makes no sense."),
        ("600]", ".nan]", "6: buildings.site.demand.heat[1]: '.nan' is not a number."),
        ("600]", "1e999]", "is not a usable number"),
        ("600]", "null]", "heat[1]: A number is needed, not an empty value."),
        ("1200}", "1200,5}", "'5' looks like the rest of a number. Write numbers with a decimal point"),
        ("[1200, 600]", "[1,200, 600]", "6: buildings.site.demand.heat: Some commas in this list have no space"),
        ("0.05", "'0,05'", "3: tariffs.gas.buy: '0,05' is ambiguous"),
        ("0.05", "50 USD/MWh", "is in USD, but the scenario is in EUR"),
        (
            "capacity: 1200",
            "capacity: 1.2 MWh",
            "8: superstructure.boiler.capacity: The unit 'MWh' does not fit here. Give it as kW.",
        ),
        ("capacity: 1200", "capacity: ", "'capacity' has no value."),
        ("capacity: 1200", "capacity: {min: 5, max: 2}", "The minimum is above the maximum."),
        ("capacity: 1200", "capacity: {max: 5, units: 2}", "A capacity cannot be given by max and units."),
        ("capacity: 1200", "capacity: {follows: boiler}", "follow each other in a circle"),
        ("capacity: 1200", "min_load: 0.5", "`min_load` needs a largest size."),
        ("capacity: 1200", "min_load: 50, capacity: 9", "If it is a percentage, write 0.5"),
        (
            "capacity: 1200",
            "at: sight",
            "8: superstructure.boiler.at: There is no building 'sight'. Did you mean 'site'?",
        ),
        ("capacity: 1200", "fuel: gass", "Nothing supplies 'gass'. Did you mean 'gas'?"),
        (
            "capacity: 1200",
            "maintenance: {heet: 1}",
            "maintenance.heet: It has no flow of 'heet'. Did you mean 'heat'?",
        ),
        (
            "capacity: 1200",
            "availability: [1, 1, 1]",
            "6: buildings.site.demand.heat: The list has 2 values for 3 steps.",
        ),
        ("type: boiler", "type: boyler", "There is no type 'boyler'. Did you mean 'boiler'?"),
        ("efficiency: 0.8, ", "", "8: superstructure.boiler: The key 'efficiency' is missing."),
        ("[1200, 600]", "{file: nowhere.csv}", "6: buildings.site.demand.heat.file: There is no file"),
        ("[1200, 600]", "{model: space_heating, annual_kwh: 9}", "weather"),
        ("name: Café", "name: a\nname: b", "2: name: 'name' is written twice, on lines 1 and 2."),
        ("name: Café", "version: 2", "This trigen reads scenario version 1, not 2."),
        ("name: Café", "objective: npw", "Did you mean 'npv'?"),
        ("name: Café", "time: {start: 01/02/2024}", "is ambiguous: the day or the month may come first"),
        ("name: Café", "time: {timezone: Europe/Madird}", "Did you mean 'Europe/Madrid'?"),
        ("name: Café", "time: {steps: 2.5}", "Write a whole number."),
        ("name: Café", "time: {steps: 1e9}", "it must be at most 600000"),
        ("name: Café", "name: !!python/object/apply:os.getcwd []", "is not allowed"),
        ("  gas", "\tgas", "3: This is not valid YAML"),
    ],
)
def test_a_fault_names_its_place_and_cure(write, old, new, fault):
    (found,) = faults_of(write(PLAIN.replace(old, new)))
    assert fault in found
    assert found.startswith("scenario.yaml:")


def test_all_faults_are_listed_at_once_in_the_order_of_the_file(write):
    text = PLAIN.replace("0.8", "80").replace("buy", "by").replace("600]", "x]") + "finanse: {}\n"
    assert [fault.split(": ")[0] for fault in faults_of(write(text))] == [
        f"scenario.yaml:{line}" for line in (3, 6, 8, 9)
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: " + "[" * 40 + "]" * 40, "deeper than 30 levels"),
        (
            "a0: &a0 [x, x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}x]\n" for n in range(12)),
            "more than 1,000,000 values",
        ),
        ("#" * 10_000_001, "10"),
        (
            "buildings: {site: {}}\ntime: {steps: 500000}\nsuperstructure:\n"
            + "".join(f"  d{n}: {{type: dump, carrier: heat}}\n" for n in range(30)),
            "limit of 10,000,000",
        ),
        ("", "This is not a scenario"),
    ],
    ids=["nesting", "aliases", "file size", "model size", "empty"],
)
def test_limits(write, text, message):
    assert message in faults_of(write(text))[0]


def test_extends_merges_by_key_and_finds_files_beside_the_file_that_names_them(write):
    write("heat\n1200\n600\n", "base/load.csv")
    write(PLAIN.replace("[1200, 600]", "{file: load.csv}").replace("1200}", "100, maintenance: 1}"), "base/plant.yaml")
    child = write(
        "extends: base/plant.yaml\nsuperstructure: {boiler: {efficiency: 1, capacity: null, maintenance: null}}"
    )
    assert trigen.optimize(child).objective == approx(90)


def test_a_fault_in_a_parent_is_reported_there(write):
    write(PLAIN.replace("0.8", "80"), "parent.yaml")
    assert faults_of(write("extends: parent.yaml"))[0].startswith("parent.yaml:8:")


def test_a_circular_extends_is_refused(write):
    write("extends: scenario.yaml", "other.yaml")
    assert "scenario.yaml -> other.yaml -> scenario.yaml" in faults_of(write("extends: other.yaml"))[0]


def test_variants_then_settings(write):
    path = write(PLAIN + "variants:\n  dear: {tariffs: {gas: {buy: 0.1}}, superstructure: {boiler: {efficiency: 0.5}}}")
    scenario = trigen.load(
        path, variant="dear", settings={"superstructure.boiler.efficiency": 1, "buildings.site.demand.heat[1]": 0}
    )
    assert trigen.optimize(scenario).objective == approx(120)
    assert "Did you mean 'dear'?" in faults_of(path, variant="deer")[0]


@pytest.mark.parametrize(
    "settings",
    [
        {"tariffs.gass.buy": 1},
        {"buildings.sit.demand.heat": 1},
        {"superstructure.boiler.capacty": None},
        {"buildings.site.demand.heet": 1},
    ],
)
def test_a_setting_with_a_misspelt_name_does_not_add_something_new(write, settings):
    assert "Did you mean" in faults_of(write(PLAIN), settings=settings)[0]


def test_equipment_stands_in_every_building_unless_told_and_takes_its_overrides(write):
    text = """
        tariffs: {gas: {buy: 1}}
        buildings:
          a: {demand: {heat: 1}}
          b: {demand: {heat: 1}}
          depot:
        superstructure:
          everywhere: {type: boiler, efficiency: 0.1}
          some: {type: boiler, at: {a: {efficiency: 0.5}, b: {efficiency: 0.25}}}
    """
    result = trigen.optimize(write(text))
    assert (list(result.design.building), result.objective) == (["a", "b", "depot", "a", "b"], approx(6))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("0.05", "50", "gas costs 50 EUR per kWh"),
        ("gas: {buy: 0.05}", "gas: {buy: 0.05}\n  grid: {buy: 0.2}", "Nothing uses grid"),
        ("superstructure:", "superstructure:\n  pump: {type: heat_pump, cop: 3}", "pump at site cannot run"),
    ],
)
def test_what_is_allowed_but_hardly_meant_gets_a_warning(write, old, new, warning):
    assert warning in " ".join(trigen.optimize(write(PLAIN.replace(old, new))).warnings)


@pytest.mark.parametrize(
    ("terms", "cost"),
    [
        ("demand_charges: {price: 10 EUR/kW/month}", 15_000),
        ("demand_charges: {price: 10 EUR per kW-month, Per: Month}", 15_000),
        ("demand_charges: {price: 8760 EUR/MW/a, per: year}", 3),
        ("contracted_power: {price: 0.73 EUR/kW/month}", 3),
        ("fixed_fee: 730 EUR/month", 2),
        ("fixed_fee: 8760 EUR per year", 2),
    ],
)
def test_a_charge_may_name_its_month_or_year(write, terms, cost):
    """The peak is 1,500 kW, and the model lasts 2 h."""
    assert trigen.optimize(write(PLAIN.replace("0.05", f"0, {terms}"))).objective == approx(cost)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("0.05", "0, demand_charges: [{price: 120 EUR/kW/year}]", "Write `per: year`, or '10 EUR/kW/month'."),
        ("0.05", "0, demand_charges: [{price: 10 EUR/kW/month, per: year}]", "or '120 EUR/kW/year'."),
        ("0.05", "0, tiers: {blocks: [{up_to_kwh: 12 MWh/year, price: 1}]}", "'MWh/year' does not fit here"),
        ("0.05", "0, escalation: 1 %/month", "'%/month' does not fit here"),
        ("0.05", "80 öre/kWh", "is in öre, but the scenario is in EUR"),
        ("capacity: 1200", "investment: 9 EUR/kW/year", "'EUR/kW/year' does not fit here"),
        ("capacity: 1200", "capacity: {}", "8: superstructure.boiler.capacity: The capacity is empty."),
    ],
)
def test_what_would_be_misread_is_refused(write, old, new, fault):
    (found,) = faults_of(write(PLAIN.replace(old, new)))
    assert fault in found


@pytest.mark.parametrize(
    ("keys", "second_day", "fault"),
    [
        ("", "31/02/2024", "load.csv:3: date: The stamp '31/02/2024'"),
        (", date_format: iso", "14/02/2024", "load.csv: date_format: 'iso' names no day"),
    ],
)
def test_a_fault_in_a_data_file_names_the_key_that_led_to_it(write, keys, second_day, fault):
    write(f"date,kW\n13/02/2024,1\n{second_day},2\n", "load.csv")
    (found,) = faults_of(write(PLAIN.replace("[1200, 600]", f"{{file: load.csv{keys}}}")))
    assert found.startswith(fault)
    assert found.endswith("(Named at scenario.yaml:6: buildings.site.demand.heat.)")


def test_a_fault_of_the_calendar_lies_at_its_key_or_names_none(write):
    (found,) = faults_of(write(PLAIN + "time:\n  timezone: Europe/Madrid\n  start: 2023-03-26 02:30"))
    assert found.startswith("scenario.yaml:11: time.start: ")
    write("date,kW\n1900-01-01,1\n1999-01-01,1\n", "load.csv")
    (found,) = faults_of(write(PLAIN.replace("[1200, 600]", "{file: load.csv}")))
    assert "Named at" not in found


@pytest.mark.parametrize("inputs", ["", "inputs: {},", "inputs: {gas: 0},"])
def test_a_converter_that_takes_nothing_gets_a_warning(write, inputs):
    path = write(PLAIN + f"  magic: {{type: converter, {inputs} outputs: {{heat: 1}}, capacity: 5}}")
    assert "magic at site makes heat from nothing" in " ".join(trigen.optimize(path).warnings)


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ("superstructure: {boyler: null}", "Did you mean 'boiler'?"),
        ("superstructure: {boiler: {capacty: null}}", "Did you mean 'capacity'?"),
        ("superstructure: {boiler: {at: {site: null}}}", "There is no 'site'"),
        ("buildings: {site: {demand: {cooling: null}}}", "Choose from: heat."),
        ("buildings: {sit: {demand: null}}", "Did you mean 'site'?"),
        ("tarifs: null", "Did you mean 'tariffs'?"),
    ],
)
def test_a_null_that_removes_nothing_is_refused(write, changes, cure):
    write(PLAIN, "parent.yaml")
    (in_child,) = faults_of(write(f"extends: parent.yaml\n{changes}"))
    (in_variant,) = faults_of(write(PLAIN + f"variants: {{less: {{{changes}}}}}"), variant="less")
    assert in_child.startswith("scenario.yaml:2:")
    assert in_variant.startswith("scenario.yaml:9:")
    assert cure in in_child
    assert cure in in_variant


def test_a_null_may_remove_what_equipment_inherits_or_a_real_key_that_is_not_set(write):
    write(PLAIN + "  twin: {type: converter, inputs: {gas: 1, oil: 1}, outputs: {heat: 1}}", "parent.yaml")
    changes = "time: {start: null}\nsuperstructure: {twin: {at: {site: {inputs: {oil: null}}}}}"
    assert trigen.optimize(write(f"extends: parent.yaml\n{changes}")).objective == approx(1800 * 0.05)
