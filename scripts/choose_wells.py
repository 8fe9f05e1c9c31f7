"""Choose one cell line's wells."""

from _job import job

from sse.stages.design import design_cell_line

design_cell_line(
    catalogue=job.input.wells,
    wanted=job.params.cell_line,
    settings=job.params.settings,
    table=job.output.design,
    excluded=job.output.excluded,
    record=job.output.record,
)
