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
include: "workflow/common/targets.smk"
