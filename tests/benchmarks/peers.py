"""The plant that export.py describes, solved by PyPSA or oemof.solph on HiGHS. The last word printed is its cost.

They get their series ready-made and write no results, which is in their favour.
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd

UNLIMITED_KW = 1e7


def outlet(converter, carrier):
    """An output that may be dumped passes a bus of its own."""
    return f"{converter['name']} {carrier}" if carrier == converter["may_dump"] else carrier


def buses_of(plant):
    flows = [[*unit["inputs"], *(outlet(unit, name) for name in unit["outputs"])] for unit in plant["converters"]]
    return sorted({*plant["demands"], *(meter[0] for meter in plant["meters"])}.union(*flows))


def with_pypsa(plant, steps):
    import pypsa

    def sized(name, size):
        if size["cost"] is None:
            return {name: size["most"]}
        return {f"{name}_extendable": True, f"{name}_max": size["most"], "capital_cost": size["cost"]}

    network = pypsa.Network(snapshots=range(steps))
    network.add("Bus", buses_of(plant))
    series = lambda values: pd.Series(values, index=network.snapshots)  # noqa: E731
    sink = {"p_nom": UNLIMITED_KW, "p_min_pu": -1, "p_max_pu": 0}
    for carrier, demand in plant["demands"].items():
        network.add("Load", carrier, bus=carrier, p_set=series(demand))
    for carrier, buy, sell in plant["meters"]:
        network.add("Generator", f"buy {carrier}", bus=carrier, p_nom=UNLIMITED_KW, marginal_cost=series(buy))
        if sell:
            network.add("Generator", f"sell {carrier}", bus=carrier, marginal_cost=series(sell), **sink)
    for name, carrier, size, loss in plant["stores"]:
        network.add("Store", name, bus=carrier, standing_loss=loss, e_cyclic=True, **sized("e_nom", size))
    for unit in plant["converters"]:
        ((source, taken),) = unit["inputs"].items() or [(None, 1.0)]
        limits = {
            **sized("p_nom", unit["size"]),
            "p_max_pu": series(np.multiply(unit["availability"], taken)),
            "marginal_cost": series(np.divide(unit["price"], taken)),
        }
        if source is None:
            network.add("Generator", unit["name"], bus=next(iter(unit["outputs"])), **limits)
            continue
        ports = {}
        for number, (carrier, given) in enumerate(unit["outputs"].items(), start=1):
            ports |= {
                f"bus{number}": outlet(unit, carrier),
                f"efficiency{number if number > 1 else ''}": series(np.divide(given, taken)),
            }
        network.add("Link", unit["name"], bus0=source, **ports, **limits)
        if carrier := unit["may_dump"]:
            network.add("Link", f"{unit['name']} used", bus0=outlet(unit, carrier), bus1=carrier, p_nom=UNLIMITED_KW)
            network.add("Generator", f"{unit['name']} dumped", bus=outlet(unit, carrier), **sink)
    network.optimize(solver_name="highs", io_api="direct")
    return network.objective


def with_oemof(plant, steps):
    from oemof import solph
    from oemof.solph.components import Converter, GenericStorage, Sink, Source
    from pyomo.environ import SolverFactory, value

    def sized(size):
        return size["most"] if size["cost"] is None else solph.Investment(maximum=size["most"], ep_costs=size["cost"])

    system = solph.EnergySystem(timeindex=pd.date_range("2001", periods=steps + 1, freq="h"), infer_last_interval=False)
    buses, flow = {name: solph.Bus(name) for name in buses_of(plant)}, solph.Flow
    system.add(*buses.values())
    for carrier, demand in plant["demands"].items():
        system.add(Sink(f"use {carrier}", inputs={buses[carrier]: flow(nominal_capacity=1, fix=demand)}))
    for carrier, buy, sell in plant["meters"]:
        system.add(Source(f"buy {carrier}", outputs={buses[carrier]: flow(variable_costs=buy)}))
        if sell:
            system.add(Sink(f"sell {carrier}", inputs={buses[carrier]: flow(variable_costs=-np.array(sell))}))
    for name, carrier, size, loss in plant["stores"]:
        ports = {"inputs": {buses[carrier]: flow()}, "outputs": {buses[carrier]: flow()}}
        system.add(GenericStorage(name, nominal_capacity=sized(size), loss_rate=loss, **ports))
    for unit in plant["converters"]:
        main, *others = (buses[outlet(unit, carrier)] for carrier in unit["outputs"])
        limits = {"nominal_capacity": sized(unit["size"]), "maximum": unit["availability"]}
        outputs = {main: flow(**limits, variable_costs=unit["price"])}
        outputs |= {bus: flow() for bus in others}
        if not unit["inputs"]:
            system.add(Source(unit["name"], outputs=outputs))
            continue
        factors = {buses[outlet(unit, carrier)]: ratio for carrier, ratio in (unit["inputs"] | unit["outputs"]).items()}
        inputs = {buses[carrier]: flow() for carrier in unit["inputs"]}
        system.add(Converter(unit["name"], inputs=inputs, outputs=outputs, conversion_factors=factors))
        if carrier := unit["may_dump"]:
            own = buses[outlet(unit, carrier)]
            system.add(Converter(f"{unit['name']} used", inputs={own: flow()}, outputs={buses[carrier]: flow()}))
            system.add(Sink(f"{unit['name']} dumped", inputs={own: flow()}))
    model = solph.Model(system)
    for suffix in ("dual", "rc"):
        if getattr(model, suffix, False) is None:
            delattr(model, suffix)
    SolverFactory("appsi_highs").solve(model)
    return value(model.objective)


if __name__ == "__main__":
    described = json.loads(Path(sys.argv[2]).read_text())
    solve = {"pypsa": with_pypsa, "oemof": with_oemof}[sys.argv[1]]
    print(described["fixed_cost"] + solve(described, len(next(iter(described["demands"].values())))))
