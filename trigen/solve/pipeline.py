"""Plant to Solution."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from trigen.errors import InfeasibleError, SolverError
from trigen.plant.model import Plant
from trigen.program.build import build_program
from trigen.program.keys import Variable
from trigen.program.model import Held, Program
from trigen.program.problem import Problem
from trigen.scenario.schema import SolverSpec
from trigen.solve.backend import Answer, Budget, Watch
from trigen.solve.checks import find_violation, no_answer
from trigen.solve.choice import choose_backend
from trigen.solve.dispatch import carry_over, decisions, settle
from trigen.solve.search import Search
from trigen.solve.solution import Solution
from trigen.solve.twins import share_alike

# A Program this small is searched again whenever that could help, even if the gap is already met.
_QUICK_UP_TO_COLUMNS = 3_000


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the best solution that had been found by then."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution


def solve_plant(
    plant: Plant,
    options: SolverSpec,
    watch: Watch | None = None,
    *,
    held: Held | None = None,
    unmet_price: float | None = None,
    on_problem: Callable[[Program, Problem], None] | None = None,
) -> Solution:
    """Search, settle the answer into a dispatch that breaks no rule, and search again if that cost too much."""
    began = time.monotonic()
    budget = Budget(options.gap, began + options.time_limit, watch or Watch())
    program = build_program(plant, held, unmet_price=unmet_price)
    search = Search(
        program, choose_backend(options.name, program), partial(on_problem, program) if on_problem else None
    )
    is_quick = program.columns.size <= _QUICK_UP_TO_COLUMNS
    best: Solution | None = None
    try:
        for best in _improvements(search, budget, unmet_price):
            if best.gap == 0 or (best.status == "optimal" and not is_quick) or budget.is_spent:
                break
    except (SolverError, KeyboardInterrupt) as stop:
        if best is None:
            raise
        budget.watch.interrupted |= isinstance(stop, KeyboardInterrupt)
    assert best is not None
    best = replace(best, seconds=time.monotonic() - began)
    if budget.watch.interrupted:
        raise Interrupted(best)
    return best


def _improvements(search: Search, budget: Budget, unmet_price: float | None) -> Iterator[Solution]:
    """The best solution and bound after each search. It ends when a search finds no new pair to contest."""
    program, best, bound = search.program, None, -math.inf
    # If directions are all that makes a large problem integer, its relaxation often settles them well enough.
    relaxed = program.columns.size > _QUICK_UP_TO_COLUMNS and not program.problem.integer.any()
    while True:
        answer = search.run(budget, relaxed=relaxed)
        searched, bound = int(search.contested.sum()), max(bound, answer.bound)
        try:
            found = _solution_from(answer, search, budget, unmet_price)
            best = found if best is None or found.minimised < best.minimised else best
        except InfeasibleError:
            # These sizes and modes relied on a pair that ran both ways. The next search knows better.
            if not relaxed and search.contested.sum() == searched:
                raise no_answer(search.backend, "its solution fails once its sizes and modes are fixed") from None
        if best:
            yield replace(best, lowest_possible=bound)
        if best and search.contested.sum() == searched and not (relaxed and searched):
            return
        relaxed = False


def _solution_from(answer: Answer, search: Search, budget: Budget, unmet_price: float | None) -> Solution:
    program, backend = search.program, search.backend
    has_sizes, has_integers = bool(program.columns.of_kind(Variable.SIZE)), program.problem.integer.any()
    is_linear = answer.duals is not None
    # When money is not the objective, nothing else would keep the sizes from being wasteful.
    then_by = program.tie_breaks[:1] if program.plant.valuation.objective == "co2" else ()
    if then_by and has_integers and not budget.watch.interrupted:
        answer = search.cheapest_of_equals(answer, then_by[0], budget)
    assert answer.x is not None
    x = answer.x[: program.columns.size]
    broken = program.exclusions.broken(x)
    if has_sizes and (then_by or not (is_linear or answer.is_rounded or broken.any())) and not budget.watch.interrupted:
        x = search.with_whole_integers(x, then_by, budget)

    held = decisions(program, x)
    operating = build_program(program.plant, held, unmet_price=unmet_price) if has_sizes or has_integers else program
    solved = answer if operating is program and is_linear else None
    search.contest(broken)
    x, contested = settle(operating, backend, carry_over(program, x, operating), search.contested, budget, solved)
    search.contest(contested)
    x = share_alike(operating, x)
    if violation := find_violation(operating.problem, x):
        raise no_answer(backend, f"its dispatch fails the check ({violation})")
    return Solution(operating, x, held, answer.bound, budget.gap, backend.name)
