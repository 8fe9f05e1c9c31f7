rule checks:
    """Check the assumptions on every dataset."""
    input:
        stage(
            workflow,
            "checks",
            lambda: for_each(rules.check_assumptions.output),
            "check_assumptions",
        ),
    localrule: True


rule check_assumptions:
    """Vary q, rotate the validation plate, compare plates, and analyse the vehicle wells."""
    input:
        screen=rules.extract_wells.output.screen,
        selections=for_methods(rules.select_signs.output.selection),
    output:
        q_sweep=RESULTS / "{line}/{dataset}/checks/q_sweep.tsv",
        rotations=RESULTS / "{line}/{dataset}/checks/rotations.tsv",
        plates=RESULTS / "{line}/{dataset}/checks/plates.tsv",
        controls=RESULTS / "{line}/{dataset}/checks/controls.tsv",
    log:
        LOGS / "checks/{line}/{dataset}.log",
    conda:
        "../../envs/sse.yaml"
    resources:
        mem_mb=memory("check_assumptions"),
        runtime=minutes("check_assumptions"),
    params:
        settings=STUDY.settings("replicates.proposal"),
        code=code_hash("check_assumptions"),
    script:
        "../../scripts/check_assumptions.py"
