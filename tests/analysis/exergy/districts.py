"""Scenarios with physical networks for tests: a short way to write small ones, and seeded random ones."""

import random

from tests.plants import plant_with_features

WATER = {"supply_c": 80, "return_c": 50, "soil_c": 10, "diameter_m": 0.1, "u_w_per_m_k": 0.3, "length_m": 500}


def pipes(*pairs):
    return [{"from": start, "to": end} for start, end in pairs]


def district(demands, superstructure=None, top_level=None, **network):
    """A boiler at `plant`, and a pipe from there to each building with a heat demand."""
    return {
        "tariffs": {"gas": {"buy": 0.05}, "electricity": {"buy": 0.2}},
        "buildings": {"plant": {}} | {name: {"demand": {"heat": kw}} for name, kw in demands.items()},
        "superstructure": {"boiler": {"type": "boiler", "efficiency": 1, "at": "plant"}} | (superstructure or {}),
        "networks": {"heat": WATER | {"pipes": pipes(*(("plant", name) for name in demands))} | network},
        "exergy": {"ambient_c": 10},
    } | (top_level or {})


def random_district(seed):
    """A random plant of several buildings, with rings and trees in place of its plain pipes."""
    rng = random.Random(seed)
    scenario = next(
        plant for attempt in range(99) if len((plant := plant_with_features(seed + 1600 * attempt))["buildings"]) > 1
    )
    names = rng.sample(list(scenario["buildings"]), len(scenario["buildings"]))

    def network(**temperatures):
        keys = WATER | temperatures | {"fixed_investment": rng.choice([0, 300]), "pump_investment": 2000}
        keys |= {"u_w_per_m_k": rng.choice([0, 0.1, 0.3]), "return_losses": rng.random() < 0.8, "upkeep_per_m": 2}
        if rng.random() < 0.5:
            return keys | {"pipes": pipes(*((rng.choice(names[:k]), names[k]) for k in range(1, len(names))))}
        ring = {"layout": "ring", "recirculation": rng.choice([0, 0.2]), "min_flow_kg_s": rng.choice([0, 0, 0.5])}
        return keys | ring | {"pipes": pipes(*zip(names, [*names[1:], names[0]], strict=True))}

    scenario["networks"]["heat"] = network()
    if rng.random() < 0.5:
        scenario["networks"]["cooling"] = network(supply_c=6, return_c=12, soil_c=rng.choice([10, 20]))
    return scenario
