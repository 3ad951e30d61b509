rule flows:
    """Step 2: who hands which resources to whom in the baseline."""
    input:
        instances=INSTANCES,
        baselines=BASELINES,
    output:
        flows=FLOWS,
    log:
        "logs/{study}/flows/{set}/{flow}/{shard}.log",
    resources:
        mem_mb=memory(300),
        runtime=runtime("flows"),
    params:
        method=of_study(lambda study, wildcards: study.flow(wildcards.flow)),
        seed=setting("seed"),
    script:
        "../scripts/stages/flows.py"
