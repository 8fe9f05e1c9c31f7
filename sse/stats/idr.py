"""The irreproducible discovery rate: a two-component Gaussian copula mixture (Li et al. 2011)."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, ndtr
from scipy.stats import rankdata

from sse.stats.inputs import as_floats

# In the order mu, sigma, rho, p. The limits keep either component from collapsing.
_START = np.array([2.0, 1.0, 0.7, 0.5])
_LOWEST = np.array([0.0, 0.2, 0.0, 0.001])
_HIGHEST = np.array([20.0, 20.0, 0.999, 0.999])
_MAX_CYCLES = 400
_STEP_TOLERANCE = 1e-6
MIN_PAIRS = 20


@dataclass(frozen=True, eq=False)
class IdrFit:
    """The reproducible component (mean, SD, correlation, weight), and each pair's rates."""

    mu: float
    sigma: float
    rho: float
    p: float
    converged: bool
    local_idr: np.ndarray = field(repr=False)
    global_idr: np.ndarray = field(repr=False)


def fit_idr(first: ArrayLike, second: ArrayLike) -> IdrFit:
    """Fit the mixture to two vectors of scores, in which higher is stronger.

    Only ranks matter. They are mapped to pseudo-values through the mixture's marginal
    quantiles, and that mapping alternates with an EM step until the parameters settle.
    """
    first, second = as_floats(first, "first"), as_floats(second, "second")
    if first.ndim != 1 or first.shape != second.shape or first.size < MIN_PAIRS:
        raise ValueError(f"IDR needs two vectors of one length, at least {MIN_PAIRS}")
    if np.isnan(first).any() or np.isnan(second).any():
        raise ValueError("IDR scores must not be NaN")
    ranks = np.stack([rankdata(first), rankdata(second)])
    distinct, position = np.unique(ranks, return_inverse=True)
    quantiles = distinct / (first.size + 1)

    def pseudo_values(parameters: np.ndarray) -> np.ndarray:
        return _marginal_quantiles(quantiles, parameters)[position].reshape(ranks.shape)

    parameters, converged = _fixed_point(lambda now: _em_step(pseudo_values(now), now))
    local = expit(-_log_odds(pseudo_values(parameters), parameters))
    ordered = np.sort(local)
    running_mean = np.cumsum(ordered) / np.arange(1, local.size + 1)
    overall = running_mean[np.searchsorted(ordered, local, side="right") - 1]
    mu, sigma, rho, p = map(float, parameters)
    return IdrFit(mu, sigma, rho, p, converged, local, overall)


def _marginal_quantiles(quantiles: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    mu, sigma, _, p = parameters
    grid = np.linspace(min(-6, mu - 6 * sigma), max(6, mu + 6 * sigma), 4000)
    return np.interp(quantiles, p * ndtr((grid - mu) / sigma) + (1 - p) * ndtr(grid), grid)


def _log_odds(z: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    """The log odds that each pair belongs to the reproducible component."""
    mu, sigma, rho, p = parameters
    a, b = (z - mu) / sigma
    distance = (a * a + b * b - 2 * rho * a * b) / (1 - rho**2)
    constant = np.log(p / (1 - p) / (sigma**2 * np.sqrt(1 - rho**2)))
    return constant + (z[0] ** 2 + z[1] ** 2 - distance) / 2


def _em_step(z: np.ndarray, parameters: np.ndarray) -> np.ndarray:
    weights = expit(_log_odds(z, parameters)) + 1e-300
    total = weights.sum()
    mu = (weights * (z[0] + z[1])).sum() / (2 * total)
    a, b = z - mu
    variance = max((weights * (a * a + b * b)).sum() / (2 * total), 1e-12)
    rho = (weights * a * b).sum() / (total * variance)
    return np.clip([mu, np.sqrt(variance), rho, total / weights.size], _LOWEST, _HIGHEST)


def _fixed_point(step: Callable[[np.ndarray], np.ndarray]) -> tuple[np.ndarray, bool]:
    """Iterate `step` with squared extrapolation, since plain EM needs thousands of rounds."""
    now = _START
    for _ in range(_MAX_CYCLES):
        once = step(now)
        change = once - now
        if np.abs(change).max() < _STEP_TOLERANCE:
            return once, True
        bend = step(once) - once - change
        size = np.linalg.norm(change)
        # Leaps stay short: there is no likelihood that rises at every step to check them against.
        longest = max(1.0, 0.05 / float(size))
        leap = np.clip(size / max(float(np.linalg.norm(bend)), 1e-300), 1.0, longest)
        now = step(np.clip(now + 2 * leap * change + leap**2 * bend, _LOWEST, _HIGHEST))
    return now, False
