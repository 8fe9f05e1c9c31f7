"""Run one method on one dataset."""

from _job import job

from sse.stages.select import select_signs

select_signs(
    screen=job.input.screen,
    split=job.input.split,
    method=job.wildcards.method,
    output=job.output.selection,
    **job.params.settings,
)
