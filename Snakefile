# instances -> baselines -> flows -> schedules -> simulations -> summary -> tables, plots, report
from snakemake.utils import min_version

min_version("9.27")


include: "workflow/common/config.smk"
include: "workflow/common/files.smk"
include: "workflow/rules/instances.smk"
include: "workflow/rules/baselines.smk"
include: "workflow/rules/flows.smk"
include: "workflow/rules/buffers.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/summary.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/reporting.smk"
include: "workflow/rules/derived.smk"
include: "workflow/rules/real.smk"


# For a user's study that is named readings or real.
ruleorder: summary > report > readings_fit > real_report


# Every study is a target by its name, and stands for its report and all that leads to it.
for target in free_names(workflow, TARGETS):

    rule:
        name:
            target
        default_target: target == "paper" and not is_module(workflow)
        input:
            f"results/{target}/report.html",
        message:
            f"Open results/{target}/report.html"


supervise(workflow, SOURCE, STUDIES, TARGETS)
