"""Draw the figure that compares cell lines."""

from _job import job

from sse.stages.comparison import draw_comparison

draw_comparison(job.input.summary, job.output.figure)
