"""Check the assumptions on one dataset."""

from pathlib import Path

from _job import job

from sse.stages.checks import check_assumptions

check_assumptions(
    screen=job.input.screen,
    selections=job.input.selections,
    n_proposal=job.params.settings["proposal"],
    folder=Path(job.output.q_sweep).parent,
)
