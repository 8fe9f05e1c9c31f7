"""Check one matrix and index it if it is gzipped."""

from _job import job

from sse.stages.index import index_matrix

index_matrix(job.input.receipt, job.params.index_dir, job.threads, job.output.matrix)
