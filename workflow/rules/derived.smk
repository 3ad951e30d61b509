# Studies that run another one many times over, each time in memory and in one job.

from scatterbuf.study.config.derived import Derived

VARIED = Derived(config, STUDIES, SCHEMA)


rule sensitivity_variant:
    """The paper's three methods with one reading changed."""
    output:
        summary="results/sensitivity/variants/{variant}.parquet",
    log:
        "logs/sensitivity/{variant}.log",
    resources:
        mem_mb=memory(500),
        runtime=fixed_runtime(60),
    params:
        study=plainly(lambda wildcards: VARIED.variant(wildcards.variant)),
        code=code("study.stages.in_memory"),
    script:
        "../scripts/sensitivity_variant.py"


rule sensitivity_effects:
    """What each reading does to the error against the paper, and to the ranking."""
    input:
        variants=plainly(lambda _: VARIED.variant_files()),
        published=PUBLISHED,
        templates=templates("brief"),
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
        code=code("study.report.study_tables", "study.report.study_plots", "support.pages"),
    script:
        "../scripts/sensitivity_effects.py"


rule calibration_grid:
    """APL and TPCP of one set at one network complexity, over the rest of the grid."""
    output:
        summary="results/calibration/grid/{set}/{complexity}.parquet",
    log:
        "logs/calibration/{set}/{complexity}.log",
    resources:
        mem_mb=memory(500),
        runtime=fixed_runtime(120),
    params:
        studies=plainly(lambda wildcards: VARIED.grid(wildcards.set, float(wildcards.complexity))),
        code=code("study.stages.in_memory"),
    script:
        "../scripts/calibration_grid.py"


rule calibration_fit:
    """The settings that come closest to the published APL and TPCP."""
    input:
        grid=plainly(lambda _: VARIED.grid_files()),
        published=PUBLISHED,
        templates=templates("brief"),
    output:
        summary="results/calibration/summary.parquet",
        fit="results/calibration/fit.parquet",
        provenance="results/calibration/provenance.json",
        table=report("results/calibration/fit.md", category="calibration"),
        plot=report("results/calibration/fit.png", category="calibration"),
        page="results/calibration/report.html",
    log:
        "logs/calibration.log",
    resources:
        mem_mb=memory(300),
        runtime=fixed_runtime(10),
    params:
        config=plainly(lambda _: VARIED.record("calibration")),
        code=code("study.report.study_tables", "study.report.study_plots", "support.pages"),
    script:
        "../scripts/calibration_fit.py"
