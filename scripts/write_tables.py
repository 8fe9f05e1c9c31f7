"""Write one dataset's tables and exports."""

from pathlib import Path

from _job import job

from sse.stages.tables import write_tables

write_tables(
    screen=job.input.screen,
    split=job.input.split,
    design=job.input.design,
    selections={
        Path(table).parent: selection
        for table, selection in zip(job.output.discoveries, job.input.selections, strict=True)
    },
    truth_receipts=job.input.truth,
    dataset=job.wildcards.dataset,
    simulated=job.params.settings["simulated"],
    output=job.output.record,
)
