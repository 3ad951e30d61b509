from scatterbuf.study.report.products import TABLES, report_inputs


rule tables:
    """Tables 1 and 2 in the paper's layout, and all combinations."""
    input:
        summary=SUMMARY,
    output:
        markdown=report(
            expand("results/{{study}}/tables/{{protocol}}/{name}.md", name=TABLES),
            category="{study}",
            subcategory="Tables",
        ),
        others=expand(
            "results/{{study}}/tables/{{protocol}}/{name}.{form}", name=TABLES, form=["tex", "csv"]
        ),
    log:
        "logs/{study}/tables/{protocol}.log",
    resources:
        mem_mb=memory(300),
        runtime=fixed_runtime(10),
    params:
        focus=focus(),
        code=code("study.report.paper_tables", "study.storage.frames"),
    script:
        "../scripts/tables.py"


rule published:
    """The same tables beside the published values, and the mean absolute errors."""
    input:
        summary=SUMMARY,
        published=PUBLISHED,
    output:
        comparison="results/{study}/published/comparison.parquet",
        markdown=report(
            expand("results/{{study}}/published/{name}.md", name=[*TABLES, "errors"]),
            category="{study}",
            subcategory="Beside the paper",
        ),
        others=expand(
            "results/{{study}}/published/{name}.{form}",
            name=[*TABLES, "errors"],
            form=["tex", "csv"],
        ),
    log:
        "logs/{study}/published.log",
    resources:
        mem_mb=memory(300),
        runtime=fixed_runtime(10),
    params:
        focus=focus(),
        code=code("study.report.paper_tables", "study.storage.frames"),
    script:
        "../scripts/published.py"


rule trends:
    """The four metrics against due date, sigma or project size."""
    input:
        summary=SUMMARY,
        published=of_study(lambda study, wildcards: published_for(study, wildcards.protocol)),
    output:
        png=report(
            "results/{study}/plots/{protocol}/{axis}.png",
            category="{study}",
            subcategory="Plots",
            labels={"protocol": "{protocol}", "against": "{axis}"},
        ),
        pdf="results/{study}/plots/{protocol}/{axis}.pdf",
    log:
        "logs/{study}/plots/{protocol}/{axis}.log",
    resources:
        mem_mb=memory(300),
        runtime=fixed_runtime(10),
    params:
        focus=focus(),
        code=code("study.report.trend_plots", "study.report.paper_tables", "study.storage.frames"),
    script:
        "../scripts/trends.py"


rule report:
    """One page: verdicts, tables, plots and a worked instance."""
    input:
        unpack(of_study(report_inputs)),
        published=of_study(lambda study, _: published_for(study)),
        templates=templates("study"),
    output:
        page=report("results/{study}/report.html", category="{study}", subcategory="Report"),
    log:
        "logs/{study}/report.log",
    resources:
        mem_mb=memory(400),
        runtime=runtime("report"),
    params:
        focus=focus(),
        code=code("study.report.page"),
    script:
        "../scripts/report.py"
