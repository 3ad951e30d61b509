# Every study is a target by its name, and stands for its report and all that leads to it.

from scatterbuf.study.workflow.supervisor import supervise

TARGETS = [*STUDIES, *DERIVED]
IS_MODULE = not workflow.modifier.is_main_snakefile()
TAKEN = {rule.name for rule in workflow.modifier.rules}

for target in TARGETS:
    if target not in TAKEN:

        rule:
            name:
                target
            default_target: target == "paper" and not IS_MODULE
            input:
                f"results/{target}/report.html",
            message:
                f"Open results/{target}/report.html"


supervise(workflow, SOURCE, STUDIES, [] if IS_MODULE else TARGETS)
