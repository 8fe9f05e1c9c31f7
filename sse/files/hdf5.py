"""GCTX and the Bayesian HDF5 layout."""

from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np

from sse.errors import InputError
from sse.files.matrix import Matrix

_BLOCK_BYTES = 32 << 20
_GCTX = ("0/DATA/0/matrix", "0/META/COL/id", "0/META/ROW/id")
_BAYESIAN = ("data", "colid", "rowid")


class Hdf5Matrix(Matrix):
    def __init__(self, path: Path, file: h5py.File) -> None:
        self.path, self._file = path, file
        for name, layout in (("GCTX", _GCTX), ("Bayesian HDF5", _BAYESIAN)):
            if all(isinstance(file.get(part), h5py.Dataset) for part in layout):
                self.format = name
                self._values, samples, genes = (file[part] for part in layout)
                break
        else:
            raise InputError(
                f"{path} is HDF5, but has neither the GCTX layout (/0/DATA/0/matrix with ids) nor "
                "the Bayesian one (/data, /colid, /rowid). Give a level-4 matrix."
            )
        self.sample_ids, self.gene_ids = _as_text(samples), _as_text(genes)
        shape = (len(self.sample_ids), len(self.gene_ids))
        self._transposed = self._values.shape != shape
        may_transpose = self.format != "GCTX" and self._values.shape == shape[::-1]
        if (self._transposed and not may_transpose) or self._values.dtype.kind not in "fiu":
            raise InputError(
                f"{path} has {shape[0]} column ids and {shape[1]} row ids, but its matrix is "
                f"{self._values.shape} of {self._values.dtype}. Write or download it again."
            )

    def sample_metadata(self) -> dict[str, list[str]]:
        return self._metadata("0/META/COL", len(self.sample_ids))

    def gene_metadata(self) -> dict[str, list[str]]:
        return self._metadata("0/META/ROW", len(self.gene_ids))

    def _metadata(self, group: str, length: int) -> dict[str, list[str]]:
        return {
            name: _as_text(column)
            for name, column in self._file.get(group, {}).items()
            if name != "id" and isinstance(column, h5py.Dataset) and column.size == length
        }

    def read(self, samples: np.ndarray, genes: np.ndarray) -> np.ndarray:
        if self._transposed:
            return np.ascontiguousarray(_read_grid(self._values, genes, samples).T)
        return _read_grid(self._values, samples, genes)


def _as_text(dataset: h5py.Dataset) -> list[str]:
    values = np.ravel(dataset[()])
    if values.dtype.kind == "f":  # Entrez ids are sometimes stored as floats
        return [str(int(value)) if value.is_integer() else str(value) for value in values]
    if values.dtype.kind in "iub":
        return list(map(str, values.tolist()))
    return [_decode(value).strip("\0 \t") for value in values.tolist()]


def _decode(value: object) -> str:
    if not isinstance(value, bytes):
        return str(value)
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value.decode("latin-1")


def _read_grid(dataset: h5py.Dataset, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Read rows x columns in bounded blocks, in file order, touching each stored chunk once."""
    dtype = np.float32 if dataset.dtype.kind == "f" and dataset.dtype.itemsize <= 4 else np.float64
    result = np.empty((len(rows), len(columns)), dtype)
    if result.size == 0:
        return result
    budget = _BLOCK_BYTES // dataset.dtype.itemsize
    chunk_rows, chunk_columns = dataset.chunks or (1, 1)
    width = min(max(budget // chunk_rows // chunk_columns, 1) * chunk_columns, dataset.shape[1])
    height = max(budget // width // chunk_rows, 1) * chunk_rows
    # Within a stored row, skipping is dearer than reading on; whole chunks are worth skipping.
    column_groups = list(_groups(columns, chunk_columns if dataset.chunks else width, width))
    for row_places in _groups(rows, chunk_rows, height):
        top, bottom = rows[row_places[0]], rows[row_places[-1]] + 1
        for column_places in column_groups:
            left, right = columns[column_places[0]], columns[column_places[-1]] + 1
            if dataset.chunks is None and width == dataset.shape[1]:
                left, right = 0, width  # whole rows are one read
            block = dataset[top:bottom, left:right]
            wanted = np.ix_(rows[row_places] - top, columns[column_places] - left)
            result[np.ix_(row_places, column_places)] = block[wanted]
    return result


def _groups(positions: np.ndarray, chunk: int, span: int) -> Iterator[np.ndarray]:
    """Split the places of `positions` into ascending runs of adjacent chunks within one span."""
    places = np.argsort(positions, kind="stable")
    ordered = positions[places]
    breaks = (np.diff(ordered // chunk) > 1) | (np.diff(ordered // span) > 0)
    yield from np.split(places, np.flatnonzero(breaks) + 1)
