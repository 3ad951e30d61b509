# instances -> baselines -> flows -> schedules -> simulations -> summary -> tables, plots, report
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")


configfile: Path(workflow.basedir, "config", "config.yaml")


include: "workflow/rules/common.smk"
include: "workflow/rules/instances.smk"
include: "workflow/rules/baselines.smk"
include: "workflow/rules/flows.smk"
include: "workflow/rules/buffers.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/reporting.smk"
include: "workflow/rules/derived.smk"


for target in ["paper", "smoke", "psplib", "frontier", "sensitivity", "calibration"]:

    rule:
        name:
            target
        default_target: target == "paper"
        input:
            products(target),
        message:
            f"Open results/{target}/report.html"
