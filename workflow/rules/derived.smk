# Studies that run another one many times over, each time in memory and in one job.


@plainly
def variant_config(wildcards):
    base = derived.base_study(config, STUDIES, "sensitivity")
    study = derived.variant_study(config, base, SCHEMA, wildcards.variant)
    return derived.describe(study)


@plainly
def variant_files(wildcards):
    return [
        f"results/sensitivity/variants/{variant}.parquet"
        for variant in derived.variant_names(config)
    ]


@plainly
def grid_configs(wildcards):
    base = derived.base_study(config, STUDIES, "calibration")
    studies = derived.calibration_studies(
        config["calibration"], base, wildcards.set, float(wildcards.complexity)
    )
    return [derived.describe(study) for study in studies]


@plainly
def grid_files(wildcards):
    return expand(
        "results/calibration/grid/{set}/{complexity}.parquet",
        set=derived.base_study(config, STUDIES, "calibration")["sets"],
        complexity=config["calibration"]["network_complexity"],
    )


def derived_config(key):
    return plainly(
        lambda wildcards: derived.base_study(config, STUDIES, key).config | {key: config[key]}
    )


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
        study=variant_config,
        code=code("study.stages.in_memory"),
    script:
        "../scripts/sensitivity_variant.py"


rule sensitivity_effects:
    """What each reading does to the error against the paper, and to the ranking."""
    input:
        variants=variant_files,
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
        config=derived_config("sensitivity"),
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
        studies=grid_configs,
        code=code("study.stages.in_memory"),
    script:
        "../scripts/calibration_grid.py"


rule calibration_fit:
    """The settings that come closest to the published APL and TPCP."""
    input:
        grid=grid_files,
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
        config=derived_config("calibration"),
        code=code("study.report.study_tables", "study.report.study_plots", "support.pages"),
    script:
        "../scripts/calibration_fit.py"
