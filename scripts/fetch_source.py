"""Download one source, or check a file that the user has."""

from _job import job

from sse.stages.fetch import fetch_source

fetch_source(job.config, job.wildcards.role, job.params.stamp, job.output.receipt)
