rule simulations:
    """Section 5.1: execute the schedules under random durations, and score them."""
    input:
        instances=INSTANCES,
        baselines=BASELINES,
        flows=FLOWS,
        schedules=SCHEDULES,
    output:
        simulations="results/{study}/simulations/{set}/{flow}/{method}/{shard}.parquet",
    log:
        "logs/{study}/simulations/{set}/{flow}/{method}/{shard}.log",
    resources:
        mem_mb=memory(500),
        runtime=runtime("simulations"),
    params:
        settings=of_study(lambda study, _: study.simulation()),
        code=code("study.stages.simulations"),
    script:
        "../scripts/simulations.py"


rule misjudged:
    """Section 6: the same, under other durations than the schedules were planned for."""
    input:
        instances=INSTANCES,
        baselines=BASELINES,
        flows=FLOWS,
        schedules=SCHEDULES,
    output:
        misjudged="results/{study}/misjudged/{set}/{flow}/{method}/{shard}.parquet",
    log:
        "logs/{study}/misjudged/{set}/{flow}/{method}/{shard}.log",
    resources:
        mem_mb=memory(500),
        runtime=runtime("simulations"),
    params:
        settings=of_study(lambda study, _: study.simulation()),
        sigmas=setting("sigmas"),
        focus=focus(),
        code=code("study.stages.wrong_durations"),
    script:
        "../scripts/misjudged.py"
