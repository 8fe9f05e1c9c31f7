"""Tabulate discoveries by perturbation and cell line."""

from _job import job

from sse.stages.summary import count_by_cell_line

count_by_cell_line(job.input.designs, job.input.screens, job.input.selections, job.output.table)
