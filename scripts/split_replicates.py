"""Average the replicates into a proposal and a validation."""

from _job import job

from sse.stages.split import split_replicates

split_replicates(job.input.screen, job.params.settings["proposal"], job.output.split)
