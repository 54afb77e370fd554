"""A scenario with each price and investment moved by 20 %, up or down, to show that nothing is tuned to a file."""

import random

import yaml

_MONEY = ("buy", "sell", "price", "investment", "fixed_investment")


def write_moved(scenario, path, seed):
    moves = _moves(scenario, random.Random(seed))
    path.write_text(yaml.safe_dump({"extends": str(scenario.resolve()), **moves}, sort_keys=False))
    return path


def _moves(scenario, rng):
    """Only numbers and series files that are written out in the file, or in one that it extends."""
    keys = yaml.safe_load(scenario.read_text())
    inherited = _moves(scenario.parent / keys["extends"], rng) if "extends" in keys else {}
    own = {name: keys[name] for name in ("tariffs", "superstructure", "networks") if name in keys}
    return _overlaid(inherited, own, rng)


def _overlaid(moves, keys, rng):
    for name, value in keys.items():
        factor = rng.choice([0.8, 1.2])
        if name in _MONEY and isinstance(value, int | float):
            moves[name] = value * factor
        elif name in _MONEY and isinstance(value, dict) and "file" in value:
            moves[name] = {"scale": value.get("scale", 1) * factor}
        elif name == "bands":
            moves[name] = [band | {"price": band["price"] * factor} for band in value]
        elif isinstance(value, dict) and (inner := _overlaid(moves.get(name, {}), value, rng)):
            moves[name] = inner
        else:
            moves.pop(name, None)
    return moves
