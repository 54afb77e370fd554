"""Which key of a sweep matters most.

A figure is fitted by least squares as a sum of one effect for each key. On a whole grid the effects are exactly the
means by value, and the shares are the first-order Sobol indices; on samples they are estimates.
"""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from trigen.plant.arrays import Floats

COLUMNS = ["figure", "key", "share", "swing", "direction"]
_HIGHEST_DEGREE = 3
_NOISE = 1e-9


def rank(points: pd.DataFrame, keys: Sequence[str], figures: Sequence[str], sampled: Collection[str]) -> pd.DataFrame:
    """The keys in order of their share, for each figure that varies and has enough points to tell them apart.

    The effect of a key that is `sampled` from a range is a polynomial. Any other has a level for each value.
    """
    rows = []
    for figure in figures:
        known = points[points[figure].notna()]
        values = known[figure].to_numpy()
        if len(values) < 2 or np.ptp(values) <= _NOISE * max(np.abs(values).max(), 1):
            continue
        if (effects := _effects(known[list(keys)], values - values.mean(), sampled)) is None:
            continue
        variance = sum(effect.var() for effect in effects.values()) + (values - sum(effects.values())).var()
        noise = _NOISE * np.abs(values).max()
        found = [
            (figure, key, effect.var() / variance, np.ptp(effect), _direction(known[key], effect, key in sampled))
            if np.ptp(effect) > noise
            else (figure, key, 0.0, 0.0, "")
            for key, effect in effects.items()
        ]
        rows += sorted(found, key=lambda row: -row[2])
    return pd.DataFrame(rows, columns=COLUMNS).astype({"share": float, "swing": float})


def _effects(inputs: pd.DataFrame, values: Floats, sampled: Collection[str]) -> dict[str, Floats] | None:
    for degree in range(_HIGHEST_DEGREE, 0, -1):
        bases = {key: _basis(inputs[key], degree if key in sampled else None) for key in inputs}
        matrix = np.hstack(list(bases.values()))
        if sampled and len(values) < 2 * (matrix.shape[1] + 1):  # it would fit the noise
            continue
        weights, _, independent, _ = np.linalg.lstsq(matrix, values, rcond=1e-9)
        if independent == matrix.shape[1]:
            parts = np.split(weights, np.cumsum([basis.shape[1] for basis in bases.values()])[:-1])
            return {key: basis @ part for (key, basis), part in zip(bases.items(), parts, strict=True)}
    return None


def _basis(column: pd.Series, degree: int | None) -> Floats:
    """Centred columns that span the effects which a key can have."""
    if degree is None:
        basis = pd.get_dummies(column, drop_first=True).to_numpy(dtype=float)
    else:
        scaled = np.interp(column, (column.min(), column.max()), (-1, 1))
        basis = scaled[:, None] ** np.arange(1, degree + 1)
    return basis - basis.mean(axis=0)


def _direction(column: pd.Series, effect: Floats, is_fitted: bool) -> str:
    """How the figure moves as the key grows."""
    if not pd.api.types.is_numeric_dtype(column):
        return ""
    changes = np.diff(effect[np.argsort(column.to_numpy())])
    slight = (0.25 if is_fitted else 0.01) * np.ptp(effect)  # a polynomial overshoots where a figure levels off
    rises, falls = changes.clip(min=0).sum() > slight, -changes.clip(max=0).sum() > slight
    return "mixed" if rises and falls else "rises" if rises else "falls"
