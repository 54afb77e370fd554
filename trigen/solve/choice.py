"""Which solver runs."""

from trigen.errors import Fault, InputError, Place, SolverError, suggest
from trigen.program.model import Program
from trigen.solve.backend import Backend
from trigen.solve.highs import Highs

# CBC is always the slower, but up to this many columns by under 0.1 s: see docs/performance.md.
CBC_UP_TO_COLUMNS = 2_000


def choose_backend(name: str, program: Program) -> Backend:
    """`auto` takes CBC for a small linear model, and HiGHS for any other or where CBC cannot start."""
    wanted, problem = name.casefold(), program.problem
    is_linear = not problem.integer.any() and not program.exclusions.contested.any()
    if wanted == "highs" or (wanted == "auto" and not (is_linear and len(problem.cost) <= CBC_UP_TO_COLUMNS)):
        return Highs()

    from trigen.solve import through_pulp  # large models never pay for importing PuLP

    if wanted in ("auto", "cbc", "pulp_cbc_cmd"):
        try:
            return through_pulp.Cbc()
        except SolverError:
            if wanted == "auto":
                return Highs()
            raise
    available = through_pulp.other_solvers()
    for candidate in available:
        if wanted in (candidate.casefold(), candidate.casefold().removesuffix("_cmd").removesuffix("_py")):
            return through_pulp.OtherSolver(candidate)
    choices = [
        "auto",
        "cbc",
        "highs",
        *(other for other in available if other not in ("HiGHS", "PULP_CBC_CMD")),
    ]
    raise InputError(Fault(f"PuLP finds no solver '{name}' here.", suggest(name, choices), Place(key="solver")))
