"""The problem as an MPS or LP file, for other solvers."""

import re
import tempfile
from pathlib import Path

from trigen.errors import Fault, InputError, Place
from trigen.program.keys import Index
from trigen.program.model import Program
from trigen.program.problem import Problem
from trigen.solve.highs_model import load


def check_model_path(path: Path) -> None:
    if path.suffix.lower() not in (".mps", ".lp"):
        raise InputError(Fault("A model file must end in .mps or .lp.", "Rename it.", Place(str(path))))


def write_model(path: Path, program: Program, problem: Problem) -> None:
    """Columns and rows beyond the Program's own are the binaries that keep pairs of flows apart."""
    solver = load(problem)
    for position, name in enumerate(_names(program.columns, len(problem.cost), "x")):
        solver.passColName(position, name)
    for position, name in enumerate(_names(program.rows, len(problem.row_upper), "r")):
        solver.passRowName(position, name)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as staging:
            draft = Path(staging, f"model{path.suffix.lower()}")
            solver.writeModel(str(draft))
            draft.replace(path)
    except OSError as error:
        problem_text = f"The model cannot be written: {error.strerror}."
        raise InputError(Fault(problem_text, "Choose another path.", Place(str(path)))) from None


def _names(index: Index, count: int, prefix: str) -> list[str]:
    names = []
    for number, (key, block) in enumerate(index.blocks.items()):
        words = f"{key.kind}_{getattr(key.owner, 'label', key.owner or '')}_{key.part}"
        stem = f"{prefix}{number}_{re.sub(r'[^A-Za-z0-9]+', '_', words).strip('_')[:60]}"
        steps = (
            range(len(block.indices))
            if block.steps is None or len(set(block.steps)) < len(block.steps)
            else block.steps
        )
        names += [f"{stem}_{step + 1}" for step in steps]
    return names + [f"{prefix}_direction_{extra + 1}" for extra in range(count - len(names))]
