"""Run one simulation experiment."""

from _job import job

from sse.stages.simulations import simulate

simulate(job.wildcards.experiment, job.params.settings, job.output.table)
