"""Many one-dimensional searches at once, for a positive unknown of any size."""

from collections.abc import Callable

import numpy as np

from ventres.arrays import Floats, Ints


def solve_positive(mismatch: Callable[[Floats, Ints], Floats], guess: Floats) -> Floats:
    """The x above zero at which a monotonic `mismatch(x, rows)` is zero; NaN where there is none.

    `rows` says which elements of `guess` the values of x belong to.
    """
    from scipy.optimize import elementwise

    def in_logs(log_ratio: Floats, rows: Floats) -> Floats:
        index = np.broadcast_to(rows, log_ratio.shape).astype(int).ravel()
        with np.errstate(all="ignore"):
            return mismatch(guess[index] * np.exp(log_ratio.ravel()), index).reshape(
                log_ratio.shape
            )

    if guess.size == 0:
        return guess
    rows = np.arange(guess.size, dtype=float)
    edge = np.full(guess.size, 0.05)
    bracket = elementwise.bracket_root(in_logs, -edge, edge, args=(rows,), maxiter=12).bracket
    root = elementwise.find_root(in_logs, bracket, args=(rows,), tolerances={"xatol": 1e-14})
    return np.where(root.success, guess * np.exp(root.x), np.nan)
