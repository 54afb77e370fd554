"""report.html in headless Chromium."""

from pathlib import Path

import numpy as np

import trigen
from tests.plants import EXAMPLES, boiler, site, store
from tests.report.pages import draw_every_chart
from trigen.report.full import full_report


def test_the_hotel_leads_with_the_answer_and_draws_every_chart(cli, browse):
    cli("report", EXAMPLES / "hotel.yaml")
    with browse(Path("results/hotel/report.html")) as page:
        assert page.locator("h2").first.inner_text() == "The answer"
        assert page.locator(".highlights").bounding_box()["y"] < 400
        assert page.locator(".chart").last.get_attribute("data-state") is None  # it is not in view yet

        plant, energy, cost, dispatch, marginal, unit_costs, exergy, cash = map("\n".join, draw_every_chart(page))
        assert "boiler600 kW" in plant
        assert "electricity demand1,551 MWh" in energy  # 2,125 kW over the steps, of 2 h, on 365 days
        assert "annuities" in cost
        assert "stored, kWh" in dispatch
        assert "0.0598boiler" in marginal  # 0.055 / 0.92
        assert "Reference" in unit_costs
        assert "engine" in exergy
        assert "Cumulative, discounted" in cash
        assert page.locator(".modebar-btn[data-title*='Download']").count() > 0
        assert page.locator(".modebar-btn[data-title*='Share']").count() == 0


def test_a_year_is_small_and_its_cells_name_their_step_and_source(tmp_path, browse):
    heat_kw = np.random.default_rng(1).uniform(10, 90, 8760)
    heat_kw[24 * 182 : 24 * 184] = 500  # more than the cheap boiler makes, in the middle of the year
    equipment = {"cheap": boiler(capacity=100), "dear": boiler(efficiency=0.5), "tank": store("heat", capacity=10)}
    scenario = site({"heat": heat_kw}, {"gas": 0.05}, equipment, time={"steps": 8760, "start": "2025-01-01"})
    path = tmp_path / "report.html"
    path.write_text(full_report(trigen.optimize(scenario, solver="highs")).html, encoding="utf-8")

    with browse(path) as page:
        assert page.evaluate("[...document.querySelectorAll('figure script')].map(s => s.text).join().length") < 600_000
        assert page.locator("tr").count() < 300
        draw_every_chart(page)
        cells = page.locator(".hm image").first
        cells.scroll_into_view_if_needed()
        box = cells.bounding_box()
        page.mouse.move(box["x"] + box["width"] * 183.5 / 365, box["y"] + box["height"] * 12.5 / 24)
        assert page.locator(".hovertext").text_content().startswith(f"step {183 * 24 + 13}: 0.1000 EUR/kWh")
        assert ": dear" in page.locator(".hovertext").text_content()
