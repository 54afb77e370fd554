"""A problem inside HiGHS: putting it there, running it, and reading the answer."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Budget, Outcome, usable_threads

# Steepest-edge weights are slow to compute for a basis that is handed in, so such runs use Devex.
WARM: dict[str, float | str] = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1}
PRIMAL_SIMPLEX = 4
# Marginal costs are read off an LP's optimum, so it must be one to well below their own precision.
DUAL_TOLERANCE = 1e-9
# Sizes and peaks stand in hundreds of rows each. In a large MILP they make the first LP several times
# slower by simplex than by interior point.
_INTERIOR_POINT_FROM, _COUPLING_ENTRIES = 40_000, 200
# For a MILP that needs a proof more than a solution, or is so small that these cost more than the search.
NO_HEURISTICS: dict[str, float | str] = {
    "mip_heuristic_effort": 0.0,
    "mip_find_analytic_centre": False,
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
}


def load(problem: Problem, **options: float | str) -> Any:
    """A silent solver that holds the problem."""
    highs, matrix = highspy.Highs(), problem.matrix
    highs.silent()
    for name, value in {"small_matrix_value": 1e-12, "parallel": "off", **options}.items():
        highs.setOptionValue(name, value)
    highs.passModel(
        matrix.shape[1],
        matrix.shape[0],
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        problem.cost,
        problem.lower,
        problem.upper,
        problem.row_lower,
        problem.row_upper,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        problem.integer.astype(np.int32),
    )
    if problem.start is not None:  # an LP begins at the nearest basis, and a MILP has this to beat
        highs.setSolution(len(problem.start), np.arange(len(problem.start), dtype=np.int32), problem.start)
    return highs


def solve_lp(highs: Any, budget: Budget) -> Answer:
    highs.cbSimplexInterrupt += (poll := lambda event: event.interrupt(budget.is_spent))
    highs.run()
    highs.cbSimplexInterrupt -= poll
    return _read_answer(highs, is_integer=False)


def solve_milp(highs: Any, budget: Budget) -> Answer:
    highs.setOptionValue("time_limit", budget.seconds_left)
    highs.setOptionValue("mip_rel_gap", budget.gap)
    highs.setOptionValue("mip_feasibility_tolerance", budget.integer_tolerance)
    highs.cbMipInterrupt += lambda event: event.interrupt(budget.is_spent)
    highs.run()
    return _read_answer(highs, is_integer=True)


def solve_whole_milp(
    problem: Problem, budget: Budget, on_incumbent: Callable[[Answer], None] = lambda found: None
) -> Answer:
    """It reports its progress. Given a start, it spends its effort on the proof."""
    highs = load(problem, **({} if problem.start is None else NO_HEURISTICS | {"mip_pscost_minreliable": 1}))
    if usable_threads() > 1:
        highs.setOptionValue("parallel", "choose")
    if len(problem.cost) >= _INTERIOR_POINT_FROM and np.diff(problem.matrix.indptr).max() >= _COUPLING_ENTRIES:
        highs.setOptionValue("mip_lp_solver", "ipm")

    def on_poll(event: Any) -> None:
        budget.watch.on_progress(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)

    def on_improvement(event: Any) -> None:
        found = event.data_out
        on_incumbent(Answer(Outcome.STOPPED, np.array(found.mip_solution), found.objective_function_value))

    highs.cbMipInterrupt += on_poll
    highs.cbMipImprovingSolution += on_improvement
    return solve_milp(highs, budget)


def _read_answer(highs: Any, *, is_integer: bool) -> Answer:
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    statuses = highspy.HighsModelStatus
    if status in (statuses.kInfeasible, statuses.kUnbounded, statuses.kUnboundedOrInfeasible):
        return Answer(Outcome.NO_OPTIMUM)
    objective = info.objective_function_value
    if status == statuses.kOptimal and not is_integer:
        return Answer(Outcome.OPTIMAL, np.array(solution.col_value), objective, objective, np.array(solution.row_dual))
    if is_integer and info.primal_solution_status == highspy.kSolutionStatusFeasible:
        outcome = Outcome.OPTIMAL if status == statuses.kOptimal else Outcome.STOPPED
        return Answer(outcome, np.array(solution.col_value), objective, info.mip_dual_bound)
    if status in (statuses.kTimeLimit, statuses.kInterrupt):
        return Answer(Outcome.STOPPED)
    return Answer(Outcome.STOPPED, reason=f"it ended with '{highs.modelStatusToString(status)}'")
