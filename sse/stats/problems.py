"""Input on which every method would run, and mean nothing."""

import numpy as np

_COPY_CORRELATION = 0.9999
_FEWEST_TO_JUDGE = 20


def input_problems(values: np.ndarray, names: list[str] | None = None) -> list[str]:
    """Describe what would make any answer meaningless: values of one sign, or copied replicates."""
    names = names or [f"replicate {number + 1}" for number in range(len(values))]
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
