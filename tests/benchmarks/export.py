"""What trigen's rivals get: export.py SCENARIO FOLDER writes model.mps, and plant.json if the peers can model it."""

import json
import sys
from pathlib import Path

import numpy as np

import trigen
from trigen.plant.build import build_plant
from trigen.program.build import build_program
from trigen.program.keys import Key, Variable
from trigen.report.model_file import write_model
from trigen.solve.highs import Highs
from trigen.solve.search import Search

_PLAIN = (Variable.CONSTANT, Variable.SIZE, Variable.ACTIVITY, Variable.DUMPED, Variable.LEVEL)


def suits_peers(program):
    """One building and period in hours, with single-mode converters, ideal stores and plain tariffs."""
    plant, horizon = program.plant, program.plant.horizon
    return bool(
        program.columns.mask(*_PLAIN, Variable.BUY, Variable.SELL).all()
        and not program.problem.integer.any()
        and not program.exclusions.contested.any()
        and len({node.building for node in plant.buses}) == len(horizon.periods) == 1
        and (horizon.hours == 1).all()
        and plant.valuation.objective == "cost"
        and all(len(converter.modes) == 1 and converter.modes[0].full_load.outputs for converter in plant.converters)
    )


def describe(program):
    plant, cost = program.plant, program.problem.cost

    def size(asset):
        key = Key(Variable.SIZE, asset)
        return {"most": asset.size.upper, "cost": cost[program.columns[key][0]] if key in program.columns else None}

    converters = [
        {
            "name": converter.name,
            "size": size(converter),
            "availability": converter.availability,
            "inputs": mode.full_load.inputs,
            "outputs": mode.full_load.outputs,
            "price": mode.output_prices.get(mode.name, np.zeros(plant.horizon.steps)),
            "may_dump": converter.may_dump,
        }
        for converter in plant.converters
        for mode in converter.modes
    ]
    return {
        "converters": converters,
        "stores": [(store.name, store.carrier, size(store), 1 - store.kept_per_step) for store in plant.stores],
        "meters": [(meter.carrier, meter.buy, meter.sell) for meter in plant.meters],
        "demands": {node.carrier: demand for node, demand in plant.demands.items()},
        "fixed_cost": cost[program.columns[Key(Variable.CONSTANT)][0]],
    }


if __name__ == "__main__":
    scenario, folder = trigen.load(sys.argv[1]), Path(sys.argv[2])
    program = build_program(build_plant(scenario).plant)
    write_model(folder / "model.mps", program, Search(program, Highs()).problem())
    if suits_peers(program):
        (folder / "plant.json").write_text(json.dumps(describe(program), default=np.ndarray.tolist))
    # An NPV is a constant less what is minimised.
    reported = program.plant.valuation.reported
    print(json.dumps({"columns": program.columns.size, "at_zero": reported(0), "sign": reported(1) - reported(0)}))
