"""CO2 of a year from fuel, grid and equipment, beside that of the reference system."""

from collections.abc import Mapping

import pandas as pd

from trigen.physics.annuity import replacement_years
from trigen.plant.model import Asset, Plant
from trigen.plant.reference import reference_at


def emissions_table(plant: Plant, traded_kg: Mapping[str, float], capacities: Mapping[Asset, float]) -> pd.DataFrame:
    """One row for each carrier that is bought, then `equipment` and `total`. `traded_kg` is net of exports."""
    reference_kg = _reference_kg(plant)
    rows = [
        (carrier, traded_kg.get(carrier, 0.0), reference_kg.get(carrier, 0.0))
        for carrier in {**traded_kg, **reference_kg}
    ]
    rows.append(("equipment", _equipment_kg(capacities, plant.valuation.finance.years), 0.0))
    rows.append(("total", sum(row[1] for row in rows), sum(row[2] for row in rows)))
    return pd.DataFrame(rows, columns=["source", "plant_kg", "reference_kg"])


def _equipment_kg(capacities: Mapping[Asset, float], years: int) -> float:
    """The first build and every replacement, spread evenly over the project."""
    total_kg = 0.0
    for asset, capacity in capacities.items():
        if asset.capital.embodied_kg_per_unit:
            builds = 1 + len(replacement_years(lifetime=asset.capital.lifetime_years, years=years))
            total_kg += builds * capacity * asset.capital.embodied_kg_per_unit
    return total_kg / years


def _reference_kg(plant: Plant) -> dict[str, float]:
    """By the carrier bought. Without a tariff for it there is no factor, and the figure does not exist."""
    horizon, by_carrier = plant.horizon, dict[str, float]()
    for node, demand_kw in plant.demands.items():
        if demand_kw.any() and (service := reference_at(plant, node)):
            kg = horizon.total(demand_kw * service.co2_kg_per_kwh) / horizon.year_share
            by_carrier[service.bought] = by_carrier.get(service.bought, 0.0) + kg
    return by_carrier
