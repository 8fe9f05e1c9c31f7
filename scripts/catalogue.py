"""Match the well and gene tables to every matrix."""

from _job import job

from sse.stages.catalogue import catalogue

catalogue(
    indexes=dict(zip(job.params.datasets, job.input.indexes, strict=True)),
    receipts=job.input.tables,
    settings=job.params.settings,
    wells_output=job.output.wells,
    genes_output=job.output.genes,
    coverage_output=job.output.coverage,
)
