"""Write summary.tsv and the summary that ends a run."""

from _job import job

from sse.stages.summary import gather_summary

gather_summary(
    parts=job.input.parts,
    others=[*job.input.receipts, job.input.genes, *job.input.cell_lines],
    published=job.params.published,
    table=job.output.table,
    record=job.output.record,
    text=job.output.text,
)
