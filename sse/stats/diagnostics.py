"""Checks that can expose a broken assumption. None of them can prove that the assumptions hold."""

import warnings
from collections.abc import Iterator

import numpy as np

from sse.stats.cutoffs import find_cutoff, sdp_rule, seqstep_rule
from sse.stats.inputs import Replicates
from sse.stats.methods import run_method
from sse.stats.ranking import sign_of
from sse.stats.result import SSEWarning

_STRONGEST_SHARE = 0.05
_COPY_CORRELATION = 0.9999
_FEWEST_TO_JUDGE = 20


def discoveries_at(method: str, disagrees: np.ndarray, beta: float, q: float) -> int:
    """Count what a ranking method would report at another q, given its ranked disagreements."""
    if method == "sse":
        return find_cutoff(disagrees, sdp_rule, beta, q)
    return int(np.count_nonzero(~disagrees[: find_cutoff(disagrees, seqstep_rule, beta, q)]))


def quiet_signs(method: str, replicates: Replicates, beta: float, q: float) -> np.ndarray:
    """Run a method for a check, where warnings would be mistaken for the main analysis's."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SSEWarning)
        return run_method(method, replicates, beta, q).signs


def rotations(replicates: Replicates) -> Iterator[tuple[np.ndarray, Replicates]]:
    """Yield each cyclic reordering, as is first, with the positions that then validate."""
    for shift in range(len(replicates.values)):
        positions = np.roll(np.arange(len(replicates.values)), shift)
        rotated = Replicates(replicates.values[positions], replicates.n_proposal)
        yield positions[replicates.n_proposal :], rotated


def disagreement_with_others(values: np.ndarray, replicate: int) -> tuple[int, float]:
    """Compare one replicate with the signs on which the others agree most strongly.

    Strength is the weakest of the others, so one outlier cannot put a parameter among them.
    Returns how many signs were compared, and the share that disagree.
    """
    own, others = values[replicate].ravel(), np.delete(values, replicate, axis=0)
    others = others.reshape(len(others), -1)
    consensus = sign_of(others[0])
    strength = (others * consensus).min(axis=0)
    usable = np.flatnonzero((strength > 0) & ~np.isnan(own))
    count = max(int(_STRONGEST_SHARE * own.size), _FEWEST_TO_JUDGE)
    strongest = usable[np.argsort(-strength[usable], kind="stable")[:count]]
    if strongest.size == 0:
        return 0, np.nan
    return strongest.size, float(np.mean(sign_of(own[strongest]) != consensus[strongest]))


def input_problems(values: np.ndarray, names: list[str]) -> list[str]:
    """Describe what would make any answer meaningless: values of one sign, or copied replicates."""
    problems = []
    flat = values.reshape(len(values), -1)
    if flat.shape[1] < _FEWEST_TO_JUDGE:
        return []
    one_sign = [
        name
        for name, row in zip(names, flat, strict=True)
        if not ((row > 0).any() and (row < 0).any())
    ]
    if one_sign:
        problems.append(
            f"The values of {', '.join(one_sign)} are all of one sign, like raw counts or "
            "intensities, so the answer is meaningless. Give effects against a control, such as "
            "log fold changes or z-scores."
        )
    sample = flat[:, :: max(1, flat.shape[1] // 20_000)].astype(np.float64)
    for second in range(1, len(flat)):
        for first in range(second):
            if _are_copies(sample[first], sample[second]):
                problems.append(
                    f"{names[first]} and {names[second]} are copies of each other, so the answer "
                    "is meaningless. Replicates must be separate measurements."
                )
                break
    return problems


def _are_copies(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether they are equal up to scale and rounding. Clipping stops one outlier deciding."""
    both = np.isfinite(first) & np.isfinite(second)
    if np.count_nonzero(both) < _FEWEST_TO_JUDGE:
        return False
    pair = [np.clip(x[both], *np.quantile(x[both], [0.05, 0.95])) for x in (first, second)]
    if min(np.ptp(pair[0]), np.ptp(pair[1])) == 0:
        return np.array_equal(first[both], second[both])
    return bool(np.corrcoef(pair)[0, 1] > _COPY_CORRELATION)
