"""The paper's simulators. Each is seeded, and returns the true effects and their replicates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

Seed = int | Sequence[int] | np.random.Generator


class Simulated(NamedTuple):
    """True effects, and replicates of shape (R, *truth.shape)."""

    truth: np.ndarray
    replicates: np.ndarray


def simulate_screen(
    n_perturbations: int = 1000,
    n_genes: int = 200,
    n_programs: int = 10,
    sigma1: float = 0.0,
    sigma2: float = 0.2,
    df: float = 10,
    n_replicates: int = 2,
    seed: Seed = 0,
) -> Simulated:
    """Simulate a perturbation screen by the paper's Algorithm 2.

    Perturbation p of P has normal effects with SD p/P. The noise is a low-rank normal part of SD
    `sigma1`, shared by the genes of a well, plus independent Student's t of SD `sigma2`.

    >>> simulate_screen(4, 5, n_replicates=3).replicates.shape
    (3, 4, 5)
    """
    if not 2 < df < np.inf or sigma1 < 0 or sigma2 < 0:
        raise ValueError("df must be finite and above 2, and the sigmas must not be negative")
    if min(n_perturbations, n_genes, n_programs, n_replicates) < 1:
        raise ValueError("the numbers of perturbations, genes, programs and replicates start at 1")
    rng = np.random.default_rng(seed)
    effect_sd = np.arange(1, n_perturbations + 1)[:, None] / n_perturbations
    truth = effect_sd * rng.standard_normal((n_perturbations, n_genes))
    loadings = rng.standard_normal((n_programs, n_genes)) / np.sqrt(n_programs)
    activity = rng.standard_normal((n_replicates, n_perturbations, n_programs))
    # einsum stays clear of BLAS, whose rounding can depend on the core count.
    shared = np.einsum("rpk,kg->rpg", activity, loadings)
    independent = rng.standard_t(df, shared.shape) * np.sqrt((df - 2) / df)
    return Simulated(truth, truth + sigma1 * shared + sigma2 * independent)


def simulate_mixed_variance(
    n: int = 50_000, sigma: float = 1.0, k: float = 1.0, n_replicates: int = 2, seed: Seed = 0
) -> Simulated:
    """Simulate standard normal effects whose noise SD is `sigma`, or `k * sigma` for a tenth."""
    if sigma < 0 or k < 0:
        raise ValueError("sigma and k must not be negative")
    rng = np.random.default_rng(seed)
    truth = rng.standard_normal(n)
    noise_sd = np.where(rng.permutation(n) < n // 10, k * sigma, sigma)
    return Simulated(truth, truth + noise_sd * rng.standard_normal((n_replicates, n)))


def simulate_anomalies(n: int = 100_000, seed: Seed = 0) -> Simulated:
    """Simulate effects of -1 and +1, measured exactly or, one time in ten, as 10."""
    rng = np.random.default_rng(seed)
    truth = np.where(rng.permutation(n) < n // 2, -1.0, 1.0)
    return Simulated(truth, np.where(rng.random((2, n)) < 0.1, 10.0, truth))
