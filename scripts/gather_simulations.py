"""Join the stress grid, and draw the simulations' figures."""

from _job import job

from sse.stages.simulation_figures import gather_simulations

gather_simulations(
    competitors=job.input.competitors,
    scenarios=job.input.scenarios,
    beta=job.params.settings["beta"],
    stress_table=job.output.stress,
    competitors_figure=job.output.competitors_figure,
    stress_figure=job.output.stress_figure,
)
