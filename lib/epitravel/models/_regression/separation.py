"""Whether a log-linear count model has a finite maximum-likelihood estimate."""

import numpy as np
from scipy import optimize

from epitravel.models._regression.intervals import within_groups

_ROUNDING = 1e-9
_SOLVER_SLACK = 1e-6


def is_separated(counts: np.ndarray, predictors: np.ndarray, groups: np.ndarray) -> bool:
    """Say whether some slopes leave every row with cases alone and push empty rows towards 0.

    The likelihood then rises for ever along them, whatever the error model, and an optimiser
    stops at an arbitrary point. `predictors` have unit spread, and every group has a case.
    """
    seen = counts > 0
    offsets = within_groups(predictors, groups, seen)
    _, spreads, directions = np.linalg.svd(np.linalg.qr(offsets[seen], mode="r"))
    free = directions[np.sum(spreads > _ROUNDING) :]
    if not len(free) or seen.all():
        return False
    moves = offsets[~seen] @ free.T
    lowest = optimize.linprog(moves.sum(axis=0), moves, np.zeros(len(moves)), bounds=(-1, 1))
    return bool(lowest.fun < -_SOLVER_SLACK)
