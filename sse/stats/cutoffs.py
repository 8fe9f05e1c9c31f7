"""The rules that say how far down a ranking to select."""

from collections.abc import Callable

import numpy as np

# From the disagreements D among the top k, and q, to the smallest beta at which k passes.
Rule = Callable[[np.ndarray, np.ndarray, float], np.ndarray]

# Equality passes, however floating point rounds the two sides.
TOLERANCE = 1 + 1e-13
_BLOCK = 1 << 16


def sdp_rule(disagreements: np.ndarray, k: np.ndarray, q: float) -> np.ndarray:
    """Algorithm 1: k passes when D / k <= beta q."""
    return disagreements / (k * q)


def seqstep_rule(disagreements: np.ndarray, k: np.ndarray, q: float) -> np.ndarray:
    """Selective SeqStep+: k passes when (1 + D)(1 - q) <= beta q A, with A = k - D."""
    agreements = k - disagreements
    needed = (1 + disagreements) * (1 - q) / (q * np.maximum(agreements, 1))
    return np.where(agreements > 0, needed, np.inf)


def find_cutoff(disagrees: np.ndarray, rule: Rule, beta: float, q: float) -> int:
    """Return the largest k that passes, or 0."""
    before = int(np.count_nonzero(disagrees))
    for stop in range(disagrees.size, 0, -_BLOCK):
        start = max(stop - _BLOCK, 0)
        block = disagrees[start:stop]
        before -= int(np.count_nonzero(block))
        # No k in the block does better than its end would with no further disagreement.
        if rule(np.array(before), np.array(stop), q) > beta * TOLERANCE:
            continue
        needed = rule(before + np.cumsum(block), np.arange(start + 1, stop + 1), q)
        passing = np.flatnonzero(needed <= beta * TOLERANCE)
        if passing.size:
            return start + int(passing[-1]) + 1
    return 0


def levels_by_rank(disagrees: np.ndarray, rule: Rule, q: float) -> np.ndarray:
    """Return, for each rank, the smallest beta whose cutoff reaches it."""
    needed = rule(np.cumsum(disagrees), np.arange(1, disagrees.size + 1), q)
    return np.minimum.accumulate(needed[::-1])[::-1]
