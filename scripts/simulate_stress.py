"""Run every method on one scenario of the stress grid."""

from _job import job

from sse.stages.simulations import simulate_stress

simulate_stress(job.wildcards.scenario, job.params.settings, job.output.table)
