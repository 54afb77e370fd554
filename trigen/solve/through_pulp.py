"""PuLP's bundled CBC, and any other solver that PuLP finds. No other module imports PuLP."""

import math
import re
import subprocess
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from trigen.errors import SolverError
from trigen.plant.arrays import Floats
from trigen.program.problem import Problem
from trigen.solve.backend import Answer, Budget, Outcome
from trigen.solve.process import run_logged

_NUMBER = r"(-?[\d.]+(?:e[+-]?\d+)?)"
_INCUMBENT = re.compile(rf"Integer solution of {_NUMBER}|{_NUMBER} best solution")
_BOUND = re.compile(rf"best possible {_NUMBER}|Continuous objective value is {_NUMBER}|to {_NUMBER} in \d+ passes")
_FINAL_GAP = re.compile(rf"Exiting as integer gap of {_NUMBER}")


class _Model:
    """A Problem in PuLP's terms. Fixed columns are left out, since PuLP pays for each one."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.free = problem, np.flatnonzero(problem.lower != problem.upper)
        self.fixed_x = np.where(problem.lower == problem.upper, problem.lower, 0.0)
        self.lp = pulp.LpProblem("trigen", pulp.LpMinimize)
        # Padded numbers sort as they count, so PuLP writes the columns in this order.
        self.variables = [
            self.lp.add_variable(
                f"x{column:08}",
                *(
                    None if math.isinf(bound) else float(bound)
                    for bound in (problem.lower[column], problem.upper[column])
                ),
                pulp.LpInteger if problem.integer[column] else pulp.LpContinuous,
            )
            for column in self.free
        ]
        one = self.lp.add_variable("x_one", 1, 1)
        costs = [*zip(self.variables, problem.cost[self.free].tolist(), strict=True)]
        self.lp.setObjective(pulp.LpAffineExpression([*costs, (one, float(problem.cost @ self.fixed_x))]))

        matrix, taken = problem.matrix[:, self.free].tocsr(), problem.matrix @ self.fixed_x
        starts, columns, values = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
        self.rows: list[int] = []
        for row, (lower, upper) in enumerate(zip(problem.row_lower - taken, problem.row_upper - taken, strict=True)):
            span = range(starts[row], starts[row + 1])
            if not span and lower <= 1e-6 and upper >= -1e-6:
                continue
            terms = [(self.variables[columns[entry]], values[entry]) for entry in span] or [(one, 1e-12)]
            sides = (
                {pulp.LpConstraintEQ: upper}
                if lower == upper
                else {pulp.LpConstraintGE: lower, pulp.LpConstraintLE: upper}
            )
            for sense, limit in sides.items():
                if math.isfinite(limit):
                    self.lp.addConstraint(pulp.LpConstraint(terms, sense, f"r{len(self.rows):08}", float(limit)))
                    self.rows.append(row)
        self.lp.addConstraint(pulp.LpConstraint([(one, 1.0)], pulp.LpConstraintLE, "r_one", 2.0))  # MPS needs a row

    def full_x(self, values: Any) -> Floats:
        x = self.fixed_x.copy()
        x[self.free] = values
        return x


class Cbc:
    """PuLP builds and writes the model. trigen starts the binary itself, to show progress and to stop it."""

    name = "cbc"

    def __init__(self) -> None:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            self.path = (pulp.PULP_CBC_CMD() if hasattr(pulp, "PULP_CBC_CMD") else pulp.COIN_CMD()).path
        try:
            subprocess.run([self.path, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, check=True, timeout=30)
        except (OSError, subprocess.SubprocessError) as error:
            raise SolverError(
                f"CBC cannot start: {error}. Use `--solver highs`, or reinstall PuLP with "
                "`pip install --force-reinstall 'pulp<4'`. On an Apple-silicon Mac its CBC needs Rosetta."
            ) from None

    def solve(self, problem: Problem, budget: Budget) -> Answer:
        model, log = _Model(problem), _Log(budget)
        with tempfile.TemporaryDirectory(prefix="trigen-") as folder:
            mps, text, exact = (Path(folder, name) for name in ("model.mps", "solution.txt", "solution.bin"))
            model.lp.writeMPS(str(mps), rename=1)
            options = [
                "-timeMode",
                "elapsed",
                "-seconds",
                min(budget.seconds_left, 1e8),
                "-dualTolerance",
                1e-9,
            ]
            if problem.integer.any():
                # CBC divides the gap by the larger of objective and bound, and trigen by the objective.
                options += [
                    "-ratioGap",
                    budget.gap / (1 + budget.gap),
                    "-integerTolerance",
                    _integer_tolerance(problem, budget),
                ]
                # With its preprocessing on, CBC calls some solutions optimal that are not.
                options += ["-increment", 1e-7, "-preprocess", "off"]
            # The text file has only 8 digits; the binary one is exact.
            options += ["-solve", "-solution", text, "-saveSolution", exact]
            run_logged([self.path, str(mps), *map(str, options)], budget, log.read)
            if not text.exists():
                return Answer(Outcome.STOPPED) if budget.is_spent else Answer(Outcome.STOPPED, reason="it crashed")
            return self._read_answer(model, text.read_text(errors="replace").partition("\n")[0], exact, log)

    def _read_answer(self, model: _Model, headline: str, exact: Path, log: "_Log") -> Answer:
        if log.is_infeasible or headline.startswith(("Infeasible", "Integer infeasible", "Unbounded")):
            return Answer(Outcome.STOPPED if log.budget.is_spent else Outcome.NO_OPTIMUM)
        is_optimal, is_integer = headline.startswith("Optimal"), model.problem.integer.any()
        if not is_optimal and (not is_integer or "no integer solution" in headline):
            return Answer(Outcome.STOPPED)
        # Two 32-bit counts and the objective, then row activities, duals, column values and reduced costs.
        rows, columns = len(model.rows) + 1, len(model.free) + 1
        numbers = np.fromfile(exact, offset=8) if exact.exists() and exact.stat().st_size > 8 else np.empty(0)
        if len(numbers) != 1 + 2 * (rows + columns):
            return Answer(Outcome.STOPPED, reason="its solution file is not whole")
        objective, x = float(numbers[0]), model.full_x(numbers[1 + 2 * rows :][: columns - 1])
        if not is_integer:
            duals = np.bincount(model.rows, numbers[1 + rows : 2 * rows], minlength=len(model.problem.row_upper))
            return Answer(Outcome.OPTIMAL, x, objective, objective, duals.astype(float))
        if is_optimal:
            return Answer(Outcome.OPTIMAL, x, objective, objective - log.final_gap)
        return Answer(Outcome.STOPPED, x, objective, log.bound)


def _integer_tolerance(problem: Problem, budget: Budget) -> float:
    """CBC drops a branch whose nearly whole solution fails once rounded, so a large big-M needs strictness at once."""
    largest = np.abs(problem.matrix[:, problem.integer].data).max(initial=1.0)
    return float(np.clip(1e-4 / largest, 1e-16, budget.integer_tolerance))


class _Log:
    """The incumbent and the bound, which CBC tells only in its log."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.objective, self.bound, self.final_gap = budget, math.inf, -math.inf, 0.0
        self.is_infeasible = False

    def read(self, line: str) -> None:
        self.is_infeasible |= line.startswith("Problem is infeasible")  # it may then crash before it writes a file
        if (found := _INCUMBENT.search(line)) and abs(value := float(found[found.lastindex or 0])) < 1e49:
            self.objective = min(self.objective, value)
        # The feasibility pump searches a part of the problem, so its bounds do not hold for the whole.
        if (found := _BOUND.search(line)) and not line.startswith("Cbc0038I"):
            value = float(found[found.lastindex or 0])
            self.bound = value - 1e-5 * abs(value)  # the log rounds to six digits
        if found := _FINAL_GAP.search(line):
            self.final_gap = float(found[1])
        self.budget.watch.on_progress(self.objective, self.bound)


class OtherSolver:
    """Gurobi, CPLEX, SCIP and the like. PuLP tells no bound, so a proved optimum counts as the full gap away."""

    def __init__(self, name: str) -> None:
        self.name = name

    def solve(self, problem: Problem, budget: Budget) -> Answer:
        model = _Model(problem)
        limits = {"timeLimit": max(1, round(min(budget.seconds_left, 1e8)))}
        gap = budget.gap if problem.integer.any() else 0.0
        try:
            solver = pulp.getSolver(self.name, msg=False, gapRel=gap, **limits)
        except TypeError:
            solver, gap = pulp.getSolver(self.name, msg=False, **limits), 0.0
        try:
            model.lp.solve(solver)
        except pulp.PulpSolverError as error:
            return Answer(Outcome.STOPPED, reason=str(error))
        if model.lp.status in (pulp.LpStatusInfeasible, pulp.LpStatusUnbounded):
            return Answer(Outcome.NO_OPTIMUM)
        # `status` says Optimal even after a time limit; only `sol_status` is true.
        if model.lp.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
            return Answer(Outcome.STOPPED)
        x = model.full_x([variable.value() or 0.0 for variable in model.variables])
        objective = float(problem.cost @ x)
        if model.lp.sol_status == pulp.LpSolutionOptimal:
            return Answer(Outcome.OPTIMAL, x, objective, objective - gap * abs(objective))
        return Answer(Outcome.STOPPED, x, objective)


def other_solvers() -> list[str]:
    """The names of the solvers that PuLP finds on this machine."""
    with warnings.catch_warnings(action="ignore"):
        return list(pulp.listSolvers(onlyAvailable=True))
