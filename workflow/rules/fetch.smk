rule fetch:
    """Download and verify every file of the study, and do nothing else."""
    input:
        stage(workflow, "fetch", lambda: STUDY.receipts(), "fetch_source"),
    localrule: True


rule fetch_source:
    """Put one source in place. Only its receipt is an output, so no rerun can delete it."""
    output:
        receipt=STUDY.receipt("{role}"),
    log:
        LOGS / "fetch/{role}.log",
    localrule: True
    conda:
        "../../envs/sse.yaml"
    resources:
        mem_mb=memory("fetch_source"),
        runtime=minutes("fetch_source"),
    params:
        stamp=lambda wildcards: STUDY.stamps[wildcards.role],
        code=code_hash("fetch_source"),
    script:
        "../../scripts/fetch_source.py"
