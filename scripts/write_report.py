"""Write the report and the provenance."""

from pathlib import Path

from _job import job

from sse.stages.report import report_study

report_study(
    summary_record=job.input.summary,
    receipts=job.input.receipts,
    curves=job.input.curves,
    comparison=job.input.comparison,
    settings=job.params.settings,
    page=Path(job.output.page),
    provenance_record=job.output.provenance,
)
