"""Large problems in stages: first the design, then each period's operation, and last the proof.

Sizes tie all steps together. With them fixed, the rest falls into blocks that solve in milliseconds.
docs/solving.md tells the method.
"""

from trigen.solve.staged.stages import solve_in_stages

__all__ = ["solve_in_stages"]
