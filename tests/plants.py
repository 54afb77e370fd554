"""Scenarios for tests: a short way to write small ones, and seeded random ones."""

import random
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "scenarios"


def site(demand=None, tariffs=None, superstructure=None, **top_level):
    """A scenario with one building, called `site`. A tariff that is not a dict is its purchase price."""
    tariffs = {name: terms if isinstance(terms, dict) else {"buy": terms} for name, terms in (tariffs or {}).items()}
    buildings = {"site": {"demand": demand or {}}}
    return {"buildings": buildings, "tariffs": tariffs, "superstructure": superstructure or {}, **top_level}


def boiler(**keys):
    return {"type": "boiler", "efficiency": 1} | keys


def store(carrier, **keys):
    return {"type": "storage", "carrier": carrier} | keys


def random_plant(seed, *, integers=False, sizing=False, tariffs=False, awkward=False):
    """A feasible plant with round numbers, so that degenerate optima are common.

    `integers` adds commitment, `sizing` candidates, and `tariffs` every tariff feature. `awkward` adds what
    tempts a model to run both ways at once: negative prices, dear exports and a CHP that cannot dump.
    """
    rng = random.Random(seed)
    pick, chance = rng.choice, lambda share: rng.random() < share
    names = ["a", "b", "c"][: pick([1, 1, 2, 3])]
    weights, period_steps = pick([[1], [1], [2, 3], [100, 0, 265]]), pick([2, 3, 4, 6])
    time = {"steps": period_steps, "step_hours": pick([1, 1, 2, 0.5])}
    if len(weights) > 1:
        time["periods"] = [{"weight": weight, "month": month} for month, weight in enumerate(weights, 1)]

    def series(*choices):
        return [pick(choices) for _ in range(period_steps * len(weights))]

    def size(*choices):
        if sizing and chance(0.6):
            form = {"unit_size": choices[0], "max_units": 3} if integers and chance(0.4) else {"max": choices[-1]}
            extras = {"fixed_investment": 500} if integers and chance(0.3) else {}
            return {"capacity": form, "investment": pick([20, 100, 400]), "lifetime": pick([8, 20]), **extras}
        return {"capacity": pick(choices)}

    def switching():
        if not integers or chance(0.3):
            return {}
        curve = [
            {"load": 0.5, "relative_efficiency": 0.8},
            {"load": 0.75, "relative_efficiency": pick([0.85, 1])},
        ]
        extras = [{}, {}, {"start_cost": 1}, {"min_up_hours": 2}, {"min_down_hours": 2}, {"part_load": curve}]
        return {"min_load": 0.5} | pick(extras)

    def tank(carrier):
        losses = pick([{}, {}, {"charge_efficiency": 0.8}, {"c_rate": 0.5, "discharge_efficiency": 0.8}])
        seasonal = len(weights) == 2 and chance(0.5)
        return store(carrier, loss_per_hour=pick([0, 0.05]), seasonal=seasonal, **losses, **size(50, 100))

    candidates = {
        "chp": lambda: (
            {"type": "chp", "electric_efficiency": 0.4, "thermal_efficiency": pick([0.4, 0.5])}
            | {
                "heat_dump": not awkward or chance(0.5),
                "maintenance": pick([0, 0.01]),
                **size(50, 100),
                **switching(),
            }
        ),
        "boiler": lambda: boiler(efficiency=pick([0.8, 1]), **size(50, 100), **switching()),
        "heat_pump": lambda: {
            "type": "heat_pump",
            "cop": pick([2, 4]),
            "cooling_cop": pick([None, 4]),
            **size(50, 100),
        },
        "absorber": lambda: {"type": "absorption_chiller", "cop": pick([0.5, 1]), **size(50, 100)},
        "chiller": lambda: {"type": "chiller", "cop": 5, **size(50, 100)},
        "pv": lambda: {"type": "pv", "profile": series(0, 0.5, 1), **size(100, 200)},
        "hot_tank": lambda: tank("heat"),
        "cold_tank": lambda: tank("cooling"),
        "battery": lambda: tank("electricity"),
    }
    superstructure = {
        f"{kind}_{name}": make() | {"at": name} for name in names for kind, make in candidates.items() if chance(0.5)
    }
    superstructure |= {"backup": boiler(fuel="oil"), "backup_chiller": {"type": "chiller", "cop": 1}}

    grid = {"buy": series(0.1, 0.2, 0.2, 0.3, *[-0.05] * awkward), "co2": 0.4}
    grid |= pick([{}, {"sell": 0.05}, {"sell": 0.15 if awkward else 0.1}])
    gas = {"buy": pick([0.04, 0.05]), "co2": 0.2}
    if tariffs:
        rates = pick([(0, 0.02, 0.05), (0.05, 0.02, 0), (0.02, 0.05, 0)])
        blocks = [{"up_to_kwh": end, "price": price} for end, price in zip((100, 400, None), rates, strict=True)]
        features = {
            "tiers": {"per": pick(["month", "year"]), "blocks": blocks},
            "demand_charges": [{"price": pick([0.1, 2]), "per": "month", "hours": pick([None, "00:00-02:00"])}],
            "contracted_power": {"price": 50},
            "fixed_fee": 1000,
            "max_sell_kw": 50,
            "meter": "per_building",
        }
        grid |= {name: terms for name, terms in features.items() if chance(0.5)}
        gas |= {name: features[name] for name in ("tiers", "fixed_fee") if chance(0.2)}

    networks = {
        carrier: {
            "pipes": [
                {
                    "from": start,
                    "to": end,
                    "loss": pick([0, 0.1]),
                    "two_way": chance(0.5),
                    "capacity": pick([50, 200]),
                }
                for start, end in zip(names, [*names[1:], *names[:1] * (len(names) > 2)], strict=False)
            ]
        }
        for carrier in ("heat", "cooling")
        if len(names) > 1 and chance(0.7)
    }
    demands = {
        name: {"demand": {carrier: series(0, 50, 100, 150) for carrier in ("electricity", "heat", "cooling")}}
        for name in names
    }
    return {
        "time": time,
        "tariffs": {"electricity": grid, "gas": gas, "oil": {"buy": 0.125, "co2": 0.3}},
        "buildings": demands,
        "superstructure": superstructure,
        "networks": networks,
        "solver": {"gap": 0},
    }


def plant_with_features(seed):
    """Sixteen seeds in a row give every combination of the features of `random_plant`."""
    features = ("integers", "sizing", "tariffs", "awkward")
    return random_plant(seed, **{name: bool(seed >> bit & 1) for bit, name in enumerate(features)})
