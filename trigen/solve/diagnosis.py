"""Why a scenario has no optimum, in plain words."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy import sparse

from trigen.errors import InfeasibleError, UnboundedError
from trigen.plant.arrays import Floats, Ints
from trigen.plant.model import Bus
from trigen.program.keys import Key, Rule
from trigen.program.model import NEGLIGIBLE, Program
from trigen.program.problem import Problem
from trigen.program.wording import Limits, describe, name_steps, owner_title
from trigen.solve.backend import Budget
from trigen.solve.highs import Highs

_DIAGNOSIS_S = 60.0
# The price of each slack decides what is blamed: first a demand, then a surplus, then anything else.
_UNMET, _SURPLUS, _OTHER = 1.0, 1.01, 100.0


def find_ray(problem: Problem) -> Floats | None:
    """A direction in which the objective falls without end, if there is one."""
    cone = replace(
        problem,
        lower=np.zeros_like(problem.lower),
        upper=np.isinf(problem.upper).astype(float),
        row_lower=np.where(np.isfinite(problem.row_lower), 0.0, -np.inf),
        row_upper=np.where(np.isfinite(problem.row_upper), 0.0, np.inf),
        integer=np.zeros_like(problem.integer),
        cost=problem.cost + 1e-8,  # keeps flows that earn nothing out of the ray
        layout=None,
        start=None,
    )
    answer = Highs().solve(cone, Budget())
    return answer.x if answer.objective < -1e-9 else None


def unbounded(program: Program, ray: Floats) -> UnboundedError:
    """Name the sizes and flows that grow without end."""
    growing = [block for block in program.columns.blocks.values() if (ray[block.indices] > NEGLIGIBLE).any()]
    lines = ["The scenario is unbounded: these can grow without end, and the result gets better all the way."]
    for block in growing[:10]:
        steps = None if block.steps is None else block.steps[ray[block.indices] > NEGLIGIBLE]
        lines.append(f"  - {describe(block.key)}{'' if steps is None else ', in ' + name_steps(steps)}")
    lines.append("Give one of them a limit (`capacity`, `max_buy_kw` or `max_sell_kw`), or check the prices.")
    return UnboundedError("\n".join(lines))


def infeasible(program: Program, problem: Problem, budget: Budget) -> InfeasibleError | None:
    """Solve again with priced slacks and say what they make up for. None if none is needed."""
    budget = replace(budget, gap=max(budget.gap, 1e-3)).for_at_least(_DIAGNOSIS_S)
    lines = _explain_cap(program, problem, budget) or _explain_slacks(program, problem, budget)
    return InfeasibleError("\n".join(["The scenario is infeasible.", *lines])) if lines else None


def _explain_cap(program: Program, problem: Problem, budget: Budget) -> list[str]:
    if Key(Rule.CO2_CAP) not in program.rows:
        return []
    (row,), share = program.rows[Key(Rule.CO2_CAP)], program.plant.horizon.year_share
    uncapped = np.where(np.arange(len(problem.row_upper)) == row, np.inf, problem.row_upper)
    least = Highs().solve(replace(problem, cost=problem.matrix[[row]].toarray()[0], row_upper=uncapped), budget)
    if least.x is None or least.objective <= problem.row_upper[row]:
        return []
    return [
        f"  - CO2 is capped at {problem.row_upper[row] / share:,.0f} kg a year, "
        f"and the least that this plant can emit is {least.objective / share:,.0f} kg.",
        "Raise `max_co2_kg`, or offer cleaner equipment.",
    ]


def _explain_slacks(program: Program, problem: Problem, budget: Budget) -> list[str]:
    balances = np.flatnonzero(program.rows.mask(Rule.BALANCE))
    contents = np.flatnonzero(program.rows.mask(Rule.CONTENT))
    caps = np.flatnonzero(program.rows.mask(Rule.ROOF, Rule.CO2_CAP))
    demand = np.maximum(problem.row_upper[balances], 0)
    slacks = [  # rows, sign, price, most
        (balances, 1.0, _UNMET, demand),
        (balances, -1.0, _SURPLUS, np.inf),
        (balances, 1.0, _OTHER, np.inf),
        (contents, 1.0, _OTHER, np.inf),
        (contents, -1.0, _OTHER, np.inf),
        (caps, -1.0, 1e-6, np.inf),
    ]
    rows = np.concatenate([slack[0] for slack in slacks])
    signs, prices, most = (
        np.concatenate([np.full(len(slack[0]), slack[part]) for slack in slacks]) for part in (1, 2, 3)
    )
    entries = sparse.csc_array((signs, (rows, np.arange(len(rows)))), shape=(len(problem.row_upper), len(rows)))
    answer = Highs().solve(replace(problem, cost=0 * problem.cost).with_columns(entries, prices, most), budget)
    if answer.x is None:
        return _explain_bounds(program)
    missing = entries @ answer.x[len(problem.cost) :]
    faulty: dict[tuple[Key, bool], list[int]] = defaultdict(list)
    for row in np.flatnonzero(np.abs(missing) > 1e-6).tolist():
        faulty[program.rows.locate(row)[0], bool(missing[row] > 0)].append(row)
    limits = Limits(program, answer.x[: program.columns.size])
    lines = [
        line for (key, _), rows in faulty.items() for line in _describe_slack(key, np.array(rows), missing, limits)
    ]
    return lines and [
        *lines,
        "Raise one of these limits, add equipment, a store or a `dump`, or check the demand.",
    ]


def _describe_slack(key: Key, rows: Ints, missing: Floats, limits: Limits) -> list[str]:
    worst = int(rows[np.abs(missing[rows]).argmax()])
    amount, is_short, step = (
        abs(missing[worst]),
        bool(missing[worst] > 0),
        limits.program.rows.locate(worst)[1],
    )
    if step is None:
        return [f"  - {describe(key)} is exceeded by {amount:,.6g}."]
    horizon, steps = limits.program.plant.horizon, limits.program.rows.steps()[rows]
    when = f"step {step + 1}" + ("" if horizon.times is None else f" ({horizon.times[step]:%Y-%m-%d %H:%M})")
    line = f"  - {owner_title(key.owner)} is {'short' if is_short else 'in surplus'} by {amount:,.6g} kW in {when}"
    if len(rows) > 1:
        energy_kwh = np.abs(missing[rows]).sum() * horizon.step_hours
        line += f", the worst of {len(rows)} steps ({name_steps(steps)}) with {energy_kwh:,.6g} kWh in all"
    binding = limits.on_supply(worst, more=is_short)
    if not binding and isinstance(key.owner, Bus):
        supply = limits.program.problem.matrix[[worst]].data
        nothing = "Nothing can supply it." if is_short and not (supply > 0).any() else ""
        nothing = "Nothing can take it up." if not is_short else nothing
        return [
            f"{line}.",
            f"    {nothing or 'What could supply it lacks an input, an outlet, or enough load to run.'}",
        ]
    return [f"{line}.", *([f"    Limits that bind: {'; '.join(binding[:8])}."] if binding else [])]


def _explain_bounds(program: Program) -> list[str]:
    """No slack on a balance helps, so one asset's own limits contradict each other."""
    clashing = [
        store for store in program.plant.stores if store.size.lower and store.min_level > store.availability.min()
    ]
    return [f"  - The `min_level` of {store.title} is above its `availability`. Lower it." for store in clashing]
