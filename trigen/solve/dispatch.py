"""From a solver's answer to the dispatch that is stored: optimal for its sizes and modes, and tidy."""

from dataclasses import replace

import numpy as np

from trigen.plant.arrays import Bools, Floats
from trigen.program.keys import Variable
from trigen.program.model import NEGLIGIBLE, Held, Program
from trigen.solve.backend import Answer, Backend, Budget, Outcome
from trigen.solve.checks import no_answer, solve_checked
from trigen.solve.diagnosis import find_ray, unbounded
from trigen.solve.highs import Highs
from trigen.solve.search import Search
from trigen.solve.switches import with_directions
from trigen.solve.ties import break_ties

_REPAIR_S = 30.0
_LEAK = 1e-5  # a size this small, of what is not built, must not bring its fixed investment


def decisions(program: Program, x: Floats) -> Held:
    """The sizes and running machines of a solution, with none that is larger than it need be."""
    problem, x = program.problem, x.copy()
    x[problem.integer] = x[problem.integer].round()
    for kind in (Variable.RUNNING, Variable.SIZE):
        for block in program.columns.of_kind(kind):
            owner_rules = getattr(block.key.owner, "commitment", None)
            if kind is Variable.SIZE or not (owner_rules and owner_rules.links_steps):
                _lower_as_far_as_allowed(program, x, block.indices)
    capacities = {asset: float(capacity.value(x)[0]) for asset, capacity in program.capacities.items()}
    unbuilt = {block.key.owner for block in program.columns.of_kind(Variable.BUILT) if not x[block.indices].any()}
    noise = {False: NEGLIGIBLE, True: _LEAK}
    return Held(
        {asset: size if size > noise[asset in unbuilt] else 0.0 for asset, size in capacities.items()},
        {converter: running.value(x) for converter, running in program.running.items()},
    )


def _lower_as_far_as_allowed(program: Program, x: Floats, columns: np.ndarray) -> None:
    """A size or a count that costs nothing is left wherever the solver had it, and solvers differ."""
    spare, _ = program.problem.room(x, columns)
    x[columns] -= np.where(program.problem.integer[columns], np.floor(spare + 1e-9), spare * (spare > 1e-6))


def carry_over(source: Program, x: Floats, target: Program) -> Floats:
    """The values of the columns that two Programs of one plant share."""
    carried = np.zeros(target.columns.size)
    for key, block in target.columns.blocks.items():
        if key in source.columns:
            carried[block.indices] = x[source.columns[key]]
    return carried


def settle(
    program: Program, backend: Backend, guide: Floats, contested: Bools, budget: Budget, solved: Answer | None
) -> tuple[Floats, Bools]:
    """The best dispatch in which each pair runs the way that it mostly does in `guide`, and the pairs contested.

    `solved` is the optimum of this very Program, if it is at hand and has no integers.
    """
    search, unhurried = Search(program, backend), replace(budget, deadline=np.inf)
    pairs, guide, was_repaired = program.exclusions, guide.copy(), False
    search.contest(contested)
    while True:
        problem = with_directions(search.base, pairs, search.contested, guide)
        # The guide meets each limit within the solver's tolerance; it must not miss one by that now.
        reached = problem.matrix @ guide
        just_over = (problem.row_lower < problem.row_upper) & np.isclose(reached, problem.row_upper, rtol=1e-7)
        row_upper = np.where(just_over, np.maximum(reached, problem.row_upper), problem.row_upper)
        problem = replace(problem, row_upper=row_upper, start=guide)
        answer = solved if solved and not search.contested.any() else solve_checked(backend, problem, unhurried)
        if answer.x is not None and answer.duals is None:
            backend, solved = Highs(), None  # ties are broken by duals, which this solver does not give
            continue
        if answer.outcome is Outcome.OPTIMAL:
            x = break_ties(backend, problem, answer, program.tie_breaks, unhurried)
            if not (broken := pairs.broken(x)).any():
                return x, search.contested
            undecided = broken & (np.maximum(guide[pairs.first], guide[pairs.second]) <= NEGLIGIBLE)
            for side in (pairs.first[undecided], pairs.second[undecided]):
                guide[side] = x[side]
            search.contest(broken)
            was_repaired = False
        elif (ray := find_ray(problem)) is not None:
            if not pairs.broken(ray).any():
                raise unbounded(program, ray)
            search.contest(pairs.broken(ray))
        elif was_repaired or answer.outcome is Outcome.STOPPED:
            raise no_answer(backend, "its solution does not hold once its sizes and modes are fixed")
        else:
            repaired = search.run(budget.for_at_least(_REPAIR_S)).x
            assert repaired is not None
            guide, was_repaired = repaired[: program.columns.size].copy(), True
