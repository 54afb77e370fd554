"""HiGHS as a backend: it picks the way to solve a problem by the problem's structure."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Budget, Watch
from trigen.solve.checks import holds_solution
from trigen.solve.highs_apart import solve_apart
from trigen.solve.highs_model import DUAL_TOLERANCE, WARM, load, solve_lp, solve_whole_milp
from trigen.solve.slices import basis_from_slices, can_slice

# The numbers of columns from which each way gains more than it costs to set up.
_STAGED_MILP_FROM, _STAGED_LP_FROM, _HEAD_START_FROM, _APART_FROM = 2_000, 20_000, 15_000, 5_000


@dataclass
class Highs:
    dual_tolerance: float = DUAL_TOLERANCE
    presolve: bool = True  # of an LP
    name: str = "highs"

    def solve(self, problem: Problem, budget: Budget) -> Answer:
        # Python only sees Ctrl-C in the main thread, so that one waits while another solves.
        # The solve has its own watch: an earlier Ctrl-C must not stop what is solved to save the result.
        own = replace(budget, watch=Watch(budget.watch.on_progress))
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(self._solve, problem, own)
            while True:
                try:
                    return solving.result(timeout=0.2)
                except TimeoutError:
                    pass
                except KeyboardInterrupt:
                    budget.watch.interrupted = own.watch.interrupted = True

    def _solve(self, problem: Problem, budget: Budget) -> Answer:
        if not _suits_stages(problem):
            return self._solve_whole(problem, budget)
        from trigen.solve.staged import solve_in_stages  # its graph search is slow to import

        return solve_in_stages(problem, budget, self._solve_whole)

    def _solve_whole(self, problem: Problem, budget: Budget) -> Answer:
        if problem.integer.any():
            return (solve_apart if len(problem.cost) >= _APART_FROM else solve_whole_milp)(problem, budget)
        tolerance = {"dual_feasibility_tolerance": self.dual_tolerance}
        if len(problem.cost) >= _HEAD_START_FROM and (problem.start is not None or can_slice(problem)):
            highs = load(problem, **tolerance, **WARM)
            if problem.start is None:
                basis_from_slices(problem).give_to(highs)
            answer = solve_lp(highs, budget)
            if budget.is_spent or holds_solution(problem, answer):
                return answer
        presolve = "choose" if self.presolve else "off"
        return solve_lp(load(replace(problem, start=None), **tolerance, presolve=presolve), budget)


def _suits_stages(problem: Problem) -> bool:
    if problem.layout is None or problem.start is not None:
        return False
    is_free = problem.lower < problem.upper
    if problem.integer.any():
        return bool(is_free.sum() >= _STAGED_MILP_FROM)
    return bool(is_free.sum() >= _STAGED_LP_FROM and (problem.layout.design & is_free).any())
