# Studies that run another one many times over, in memory, with one job per set.

from scatterbuf.study.config.derived import CALIBRATION_ROUNDS, Derived

VARIED = Derived(config, STUDIES, SCHEMA)
BRIEF = templates("brief") + templates("provenance")


rule sensitivity_variants:
    """The paper's three methods on one set, with one reading changed at a time."""
    output:
        summary="results/sensitivity/sets/{set}.parquet",
    log:
        "logs/sensitivity/{set}.log",
    resources:
        mem_mb=memory(500),
        runtime=fixed_runtime(300),
    params:
        variants=plainly(lambda wildcards: VARIED.variants_of(wildcards.set)),
    script:
        "../scripts/derived/sensitivity_variants.py"


rule sensitivity_effects:
    """What each reading does to the error against the paper, and to the ranking."""
    input:
        variants=plainly(lambda _: VARIED.variant_files()),
        published=PUBLISHED,
        templates=BRIEF,
    output:
        summary="results/sensitivity/summary.parquet",
        effects="results/sensitivity/effects.parquet",
        provenance="results/sensitivity/provenance.json",
        table=report("results/sensitivity/effects.md", category="sensitivity"),
        plot=report("results/sensitivity/effects.png", category="sensitivity"),
        page="results/sensitivity/report.html",
    log:
        "logs/sensitivity.log",
    resources:
        mem_mb=memory(300),
        runtime=fixed_runtime(10),
    params:
        config=plainly(lambda _: VARIED.record("sensitivity")),
    script:
        "../scripts/derived/sensitivity_effects.py"


rule calibration_round:
    """APL and TPCP of one set, for the candidates that the round before has left."""
    input:
        before=plainly(
            lambda wildcards: VARIED.round_files("calibration", int(wildcards.round) - 1)
        ),
        published=PUBLISHED,
    output:
        summary=r"results/calibration/round{round,\d}/{set}.parquet",
    log:
        "logs/calibration/round{round}/{set}.log",
    resources:
        mem_mb=memory(500),
        runtime=fixed_runtime(300),
    params:
        search=plainly(lambda _: VARIED.search("calibration")),
    script:
        "../scripts/derived/calibration_round.py"


rule calibration_fit:
    """The readings and settings that come closest to the published APL and TPCP."""
    input:
        rounds=plainly(lambda _: VARIED.round_files("calibration", *CALIBRATION_ROUNDS)),
        published=PUBLISHED,
        templates=BRIEF,
    output:
        summary="results/calibration/summary.parquet",
        fit="results/calibration/fit.parquet",
        provenance="results/calibration/provenance.json",
        settings=report("results/calibration/fit.md", category="calibration"),
        readings=report("results/calibration/readings.md", category="calibration"),
        alternatives=report("results/calibration/alternatives.md", category="calibration"),
        plot=report("results/calibration/fit.png", category="calibration"),
        page="results/calibration/report.html",
    log:
        "logs/calibration.log",
    resources:
        mem_mb=memory(300),
        runtime=fixed_runtime(10),
    params:
        config=plainly(lambda _: VARIED.record("calibration")),
    script:
        "../scripts/derived/calibration_fit.py"


rule readings_round:
    """Round 1 tries each method's options; round 2 the best of them with calibration's finalists."""
    input:
        calibration="results/calibration/fit.parquet",
        before=plainly(lambda wildcards: VARIED.round_files("readings", int(wildcards.round) - 1)),
        published=PUBLISHED,
    output:
        summary=r"results/readings/round{round,\d}/{set}.parquet",
    log:
        "logs/readings/round{round}/{set}.log",
    resources:
        mem_mb=memory(500),
        runtime=fixed_runtime(300),
    params:
        search=plainly(lambda _: VARIED.search("readings")),
    script:
        "../scripts/derived/readings_round.py"


rule readings_fit:
    """The readings that come closest to all published values, and their cross-validation."""
    input:
        screened=plainly(lambda _: VARIED.round_files("readings", 1)),
        final=plainly(lambda _: VARIED.round_files("readings", 2)),
        published=PUBLISHED,
        templates=BRIEF,
    output:
        fit="results/readings/fit.parquet",
        errors="results/readings/errors.parquet",
        provenance="results/readings/provenance.json",
        settings=report("results/readings/fit.md", category="readings"),
        readings=report("results/readings/readings.md", category="readings"),
        validation=report("results/readings/validation.md", category="readings"),
        plot=report("results/readings/fit.png", category="readings"),
        page="results/readings/report.html",
    log:
        "logs/readings.log",
    resources:
        mem_mb=memory(300),
        runtime=fixed_runtime(10),
    params:
        config=plainly(lambda _: VARIED.record("readings")),
    script:
        "../scripts/derived/readings_fit.py"
