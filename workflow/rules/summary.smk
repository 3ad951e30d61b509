rule summary:
    """Means and standard errors over each set's instances, and the record of what made them."""
    input:
        simulations=files_of("simulations"),
    output:
        summary=report(SUMMARY, category="{study}", subcategory="Data"),
        provenance="results/{study}/provenance.json",
    log:
        "logs/{study}/summary.log",
    resources:
        mem_mb=study_memory(200, 0.02),
        runtime=runtime("summary"),
    params:
        config=of_study(lambda study, _: study.config),
        methods=of_study(lambda study, _: study.method_code()),
    script:
        "../scripts/stages/summary.py"
