"""First in, first out: which charge each discharge of a store takes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trigen.analysis.allocation.routes import shares_within
from trigen.plant.arrays import Floats, Ints
from trigen.plant.model import Role, Store
from trigen.program.model import NEGLIGIBLE
from trigen.solve.solution import Solution

_SLIVER = 1e-7  # a parcel below this share of both its charge and its discharge is a solver's rounding
_LOSSLESS = 1e-7  # a smaller loss over a whole cycle would drown in the same rounding


class Matches(NamedTuple):
    """Pairs of a charge and a discharge, by their positions in a cycle."""

    charge: Ints
    discharge: Ints
    share_of_charge: Floats
    share_of_discharge: Floats
    steps_held: Floats


@dataclass(frozen=True, eq=False)
class Parcels:
    """The parcels of one store over one cycle: a period, or all real days if `on_real_days`."""

    store: Store
    on_real_days: bool
    matches: Matches
    from_step: Ints
    to_step: Ints
    kwh_in: Floats
    kwh_out: Floats


def trace_stores(solution: Solution) -> Iterator[Parcels]:
    step_hours = solution.plant.horizon.step_hours
    for store in solution.plant.stores:
        in_kwh, out_kwh = (solution.power_kw(store, way) * step_hours for way in (Role.CHARGE, Role.DISCHARGE))
        gained_kwh, lost_kwh = in_kwh * store.charge_efficiency, out_kwh / store.discharge_efficiency
        for steps, opening_kwh, on_real_days in _cycles(solution, store):
            # A solver's rounding must not pass for the one discharge that bears all the losses.
            if min(in_kwh[steps].max(), out_kwh[steps].max()) > NEGLIGIBLE * step_hours:
                matches = first_in_first_out(
                    gained_kwh[steps], lost_kwh[steps], kept=store.kept_per_step, opening_kwh=opening_kwh
                )
                from_step, to_step = steps[matches.charge], steps[matches.discharge]
                kwh_in = in_kwh[from_step] * matches.share_of_charge
                kwh_out = out_kwh[to_step] * matches.share_of_discharge
                yield Parcels(store, on_real_days, matches, from_step, to_step, kwh_in, kwh_out)


def _cycles(solution: Solution, store: Store) -> Iterator[tuple[Ints, float, bool]]:
    """The steps of each cycle in order, the level that it opens with, and whether it is of real days."""
    horizon, level_kwh = solution.plant.horizon, solution.power_kw(store, Role.LEVEL)
    periods = np.arange(horizon.steps).reshape(-1, horizon.period_steps)
    if store.seasonal and horizon.sequence is not None:
        yield periods[horizon.sequence].ravel(), float(solution.opening_levels_kwh(store)[0]), True
        periods = np.delete(periods, horizon.sequence, axis=0)
    for steps in periods:
        yield steps, float(level_kwh[steps[-1]]), False


def first_in_first_out(gained_kwh: Floats, lost_kwh: Floats, *, kept: float, opening_kwh: float) -> Matches:
    """Match what enters a store's content with what leaves it, in a cycle that has always repeated.

    Lay all charges end to end on a line, and all discharges on the same line: a parcel is where two overlap.
    Each cycle moves both by the same span, so one cycle is enough even if the content is many cycles old.
    """
    charges, discharges, length = np.flatnonzero(gained_kwh), np.flatnonzero(lost_kwh), len(gained_kwh)
    decay = -math.log(max(kept, 1e-300))
    if has_loss := decay * length > _LOSSLESS:
        span = decay * length
        ins, outs = _decaying_line(gained_kwh, decay), _decaying_line(lost_kwh, decay)
    else:
        ins, outs = (np.append(0.0, kwh[kwh > 0].cumsum()) for kwh in (gained_kwh, lost_kwh))
        span = ins[-1]
        outs = outs * (span / outs[-1]) - opening_kwh

    cycles_back = math.ceil((ins[0] - outs[0]) / span)
    outs, ins = outs + cycles_back * span, np.append(ins, ins[1:] + span)
    cuts = np.union1d(outs, ins[(ins > outs[0]) & (ins < outs[-1])])

    def overlaps(line: Floats) -> tuple[Ints, Floats]:
        """The stretch of the line that each piece between two cuts lies in, and its share of that."""
        stretch = np.clip(np.searchsorted(line, cuts[:-1], side="right") - 1, 0, len(line) - 2)
        piece, whole = np.diff(cuts), np.diff(line)[stretch]
        if has_loss:
            piece, whole = -np.expm1(-piece) * np.exp(cuts[1:] - line[stretch + 1]), -np.expm1(-whole)
        return stretch, piece / np.maximum(whole, piece)

    (entered, share_in), (left, share_out) = overlaps(ins), overlaps(outs)
    cycle, entered = np.divmod(entered, len(charges))
    steps_held = discharges[left] - charges[entered] + (float(cycles_back) - cycle) * length
    real = (steps_held > 0) & (np.maximum(share_in, share_out) > _SLIVER)
    charge, discharge = charges[entered[real]], discharges[left[real]]
    shares = shares_within(charge, share_in[real]), shares_within(discharge, share_out[real])
    return Matches(charge, discharge, *shares, steps_held[real])


def _decaying_line(kwh: Floats, decay: float) -> Floats:
    """The running sum over all earlier cycles, in kWh as they were at step 0, so that losses drop out.

    It grows exponentially, so this is its logarithm.
    """
    steps, span = np.flatnonzero(kwh), decay * len(kwh)
    amounts = np.log(kwh[steps]) + decay * steps
    earlier_cycles = np.logaddexp.reduce(amounts) - span - math.log(-math.expm1(-span))
    line: Floats = np.logaddexp.accumulate(np.append(earlier_cycles, amounts))
    return line
