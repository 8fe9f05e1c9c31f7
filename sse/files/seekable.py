"""Random access to a gzip file, through a seek index that is built once and kept."""

import hashlib
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import rapidgzip

from sse.files.atomic import atomic_path
from sse.files.basics import checksum, damaged_gzip, locked
from sse.files.records import read_record, write_record

_SAMPLE = 1 << 20


@contextmanager
def open_seekable(path: Path, index_dir: Path | None, threads: int) -> Iterator[BinaryIO]:
    """Open the unzipped content for seeking. Without `index_dir`, the index is not kept."""
    with rapidgzip.open(str(path), parallelization=threads) as stream:
        if index_dir is None:
            _pass_through(stream, path)
        else:
            _load_or_build_index(stream, path, index_dir)
        stream.seek(0)
        yield stream


def _load_or_build_index(stream: Any, path: Path, index_dir: Path) -> None:
    folder_tag = hashlib.sha256(bytes(path.resolve())).hexdigest()[:12]
    index = index_dir / f"{path.name}.{folder_tag}.gzindex"
    record_path = index.with_suffix(".json")
    identity = _identity(path)

    def load() -> bool:
        record = read_record(record_path)
        if record.get("of") != identity or not index.exists():
            return False
        if record.get("sha256") != checksum(index, "sha256"):
            return False
        with index.open("rb") as saved:
            stream.import_index(saved)
        return True

    if load():
        return
    with locked(index):
        if load():  # another run built it while this one waited
            return
        if index.exists():
            print(f"The seek index of {path.name} is stale or damaged.", file=sys.stderr)
        print(f"Indexing {path.name}: one pass through the file.", file=sys.stderr)
        _pass_through(stream, path)
        # Through memory, so that a full disk is Python's error and not the C++ writer's.
        exported = io.BytesIO()
        try:
            stream.export_index(exported)
        except ValueError:  # a cut within the first block shows only here
            raise damaged_gzip(path) from None
        with atomic_path(index) as temporary:
            temporary.write_bytes(exported.getbuffer())
        digest = hashlib.sha256(exported.getbuffer()).hexdigest()
        write_record(record_path, {"of": identity, "sha256": digest})


def _pass_through(stream: Any, path: Path) -> None:
    try:
        stream.seek(0, io.SEEK_END)
    except (RuntimeError, ValueError, OSError):
        raise damaged_gzip(path) from None


def _identity(path: Path) -> list[int | str]:
    """Size, time and a hash of both ends. The end of a gzip file holds its content's CRC."""
    stat = path.stat()
    with path.open("rb") as stream:
        digest = hashlib.sha256(stream.read(_SAMPLE))
        stream.seek(max(stat.st_size - _SAMPLE, 0))
        digest.update(stream.read())
    return [stat.st_size, stat.st_mtime_ns, digest.hexdigest()]
