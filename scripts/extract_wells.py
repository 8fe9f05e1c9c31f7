"""Read one cell line's wells from one matrix."""

from _job import job

from sse.stages.extract import extract_wells

extract_wells(
    index=job.input.matrix,
    design_record=job.input.design,
    genes_record=job.input.genes,
    dataset=job.wildcards.dataset,
    threads=job.threads,
    output=job.output.screen,
)
