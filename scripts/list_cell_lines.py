"""Find the cell lines that have enough replicates."""

from _job import job

from sse.stages.design import list_cell_lines

list_cell_lines(job.input.wells, job.params.settings, job.output.table, job.output.record)
