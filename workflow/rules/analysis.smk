rule claims:
    """Test each claim of sections 4.2, 5.2 and 6."""
    input:
        simulations=files_of("simulations"),
        misjudged=files_of("misjudged"),
        flows=files_of("flows"),
        claims=str(ROOT / "config" / "claims.yaml"),
    output:
        claims="results/{study}/claims.parquet",
        table=report("results/{study}/claims.md", category="{study}", subcategory="Verdicts"),
    log:
        "logs/{study}/claims.log",
    resources:
        mem_mb=study_memory(250, 0.08),
        runtime=runtime("claims"),
    params:
        flow=of_study(lambda study, _: study["flows"][0]),
        distribution=of_study(lambda study, _: study.true_durations()["distribution"]),
        focus=focus(),
        code=code("study.analysis.judging", "study.report.claim_tables", "study.storage.frames"),
    script:
        "../scripts/claims.py"


rule gaps:
    """Each method's distance to `optimal` and `joint`, and SC against computing time."""
    input:
        summary=SUMMARY,
        timings=files_of("timings"),
    output:
        gaps="results/{study}/frontier/gaps.parquet",
        table=report("results/{study}/frontier/gaps.md", category="{study}", subcategory="Tables"),
        png=report("results/{study}/frontier/time.png", category="{study}", subcategory="Plots"),
        pdf="results/{study}/frontier/time.pdf",
    log:
        "logs/{study}/gaps.log",
    resources:
        mem_mb=study_memory(250, 0.04),
        runtime=runtime("gaps"),
    params:
        focus=focus(),
        code=code(
            "study.report.study_tables",
            "study.report.study_plots",
            "study.report.paper_tables",
            "study.storage.frames",
        ),
    script:
        "../scripts/gaps.py"
