"""Quad-IDR, the paper's adaptation of the irreproducible discovery rate to signs."""

import numpy as np

from sse.stats.by_level import select_by_level
from sse.stats.idr import MIN_PAIRS, fit_idr
from sse.stats.inputs import Replicates
from sse.stats.result import Result, warn


def quad_idr(replicates: Replicates, beta: float, q: float) -> Result:
    """Fit IDR where both measurements are positive, and again where both are negative.

    Parameters with a global IDR of at most `beta` are reported. It has no guarantee for signs.
    """
    proposal, validation = replicates.proposal, replicates.validation
    levels = np.full(proposal.shape, np.inf)
    notes: tuple[str, ...] = ()
    for sign, name in ((1, "positive"), (-1, "negative")):
        inside = (sign * proposal > 0) & (sign * validation > 0)
        if np.count_nonzero(inside) < MIN_PAIRS:
            notes += warn(f"quad_idr skipped the {name} signs: under {MIN_PAIRS} pairs to fit.")
            continue
        fit = fit_idr(sign * proposal[inside], sign * validation[inside])
        levels[inside] = fit.global_idr
        if not fit.converged:
            notes += warn(f"quad_idr's fit to the {name} signs did not converge.")
    return select_by_level("quad_idr", replicates, levels, proposal, beta, q, notes)
