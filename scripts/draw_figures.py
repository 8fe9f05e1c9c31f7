"""Draw one cell line's curve and histograms."""

from _job import job

from sse.stages.figures import draw_figures

draw_figures(
    design=job.input.design,
    datasets=job.params.datasets,
    selections=job.input.selections,
    simulated=job.params.settings["simulated"],
    curve=job.output.curve,
    histograms=job.output.histograms,
)
