"""Stage `fetch`: put a source in place and write a receipt for it."""

from typing import Any

from sse.files.fetch import Patience, fetch
from sse.files.records import write_record
from sse.files.sources import public_url
from sse.workflow.config import checked_config
from sse.workflow.inputs import study_sources


def fetch_source(config: dict[str, Any], role: str, stamp: dict[str, Any], receipt: str) -> None:
    config = checked_config(config)
    source = study_sources(config)[role]
    found = fetch(source, Patience(**config["download"]))
    record = {"role": role, "path": str(source.path), "urls": list(map(public_url, source.urls))}
    record |= {key: found[key] for key in ("size", "sha512", "status")}
    write_record(receipt, {**record, "stamp": stamp})
