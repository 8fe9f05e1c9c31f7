"""Checks that can expose a broken assumption. None of them can prove that the assumptions hold."""

from collections.abc import Iterator

import numpy as np

from sse.stats.cutoffs import find_cutoff, sdp_rule, seqstep_rule
from sse.stats.inputs import Replicates
from sse.stats.ranking import sign_of

_STRONGEST_SHARE = 0.05
_FEWEST_TO_JUDGE = 20


def discoveries_at(method: str, disagrees: np.ndarray, beta: float, q: float) -> int:
    """Count what a ranking method would report at another q, given its ranked disagreements."""
    if method == "sse":
        return find_cutoff(disagrees, sdp_rule, beta, q)
    return int(np.count_nonzero(~disagrees[: find_cutoff(disagrees, seqstep_rule, beta, q)]))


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
