import json


def test_the_list_leads_to_each_entry(cli):
    listed = cli("catalogue").stdout
    names = json.loads(cli("catalogue", "--json").stdout)["equipment"]
    assert "microturbine" in names
    for name in names:
        shown = cli("catalogue", name).stdout
        assert name in listed
        assert "Sources" in shown
        assert max(map(len, shown.splitlines())) <= 80


def test_a_figure_comes_with_its_source(cli):
    investment = json.loads(cli("catalogue", "Gas_Engine", "--json").stdout)["figures"]["investment"]
    assert investment["value"] == "950 EUR/kW"
    assert "Danish Energy Agency" in investment["source"]


def test_a_misspelt_name_gets_a_suggestion(cli):
    assert "Did you mean 'microturbine'?" in cli("catalogue", "microturbin", exit_code=2).stderr
