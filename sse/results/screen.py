"""A labelled screen: every replicate's value for each perturbation and gene."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sse.files.store import load_arrays, save_arrays
from sse.results.labels import Labels


@dataclass(frozen=True, eq=False)
class Screen:
    """`values` is (replicates, perturbations, genes), and `plates` names each well's plate.

    `controls` holds vehicle wells in the same arrangement, a plate position for a perturbation.
    """

    labels: Labels
    values: np.ndarray
    plates: list[list[str]]
    controls: np.ndarray

    def save(self, path: str | Path) -> None:
        record = {"labels": vars(self.labels), "plates": self.plates}
        save_arrays(path, record, values=self.values, controls=self.controls)

    @classmethod
    def load(cls, path: str | Path) -> "Screen":
        record, arrays = load_arrays(path)
        return cls(
            Labels(**record["labels"]), arrays["values"], record["plates"], arrays["controls"]
        )


def load_labels(path: str | Path) -> Labels:
    """Read a saved screen's labels without its values."""
    return Labels(**load_arrays(path, only=())[0]["labels"])
