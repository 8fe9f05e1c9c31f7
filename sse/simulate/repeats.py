"""Running a cell of a grid several times, and averaging what it measures."""

import zlib
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from sse.stats.result import type_s_proportion

Settings = dict[str, Any]
Trial = Callable[[np.random.Generator], Iterable[dict[str, Any]]]
_WITH_ERRORS = ("discoveries", "type_s_proportion")


def outcome(signs: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    return {
        "discoveries": int(np.count_nonzero(signs)),
        "type_s_proportion": type_s_proportion(signs, truth),
    }


def repeat(trial: Trial, cell: Settings, settings: Settings, by: str = "method") -> pd.DataFrame:
    """Return the means of the trial's measures, with standard errors, for each value of `by`.

    A cell's seed comes from its own values, so changing the grid leaves the other cells alone.
    """
    name = repr([value if isinstance(value, str) else float(value) for value in cell.values()])
    rows = [
        row
        for number in range(settings["repeats"])
        for row in trial(
            np.random.default_rng([settings["seed"], zlib.crc32(name.encode()), number])
        )
    ]
    groups = pd.DataFrame(rows).groupby(by, sort=False)
    table = groups.mean().assign(repeats=settings["repeats"])
    for measure in _WITH_ERRORS:
        table.insert(table.columns.get_loc(measure) + 1, f"{measure}_se", groups[measure].sem())
    table = table.reset_index()
    return pd.concat([pd.DataFrame(cell, index=table.index), table], axis=1)
