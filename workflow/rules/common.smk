# The checked config, and the functions that give the rules their inputs and parameters.

import functools
from pathlib import Path

import yaml

from scatterbuf.support.errors import InputError
from scatterbuf.support.fingerprint import PACKAGE, fingerprint
from scatterbuf.study.config import derived
from scatterbuf.study.workflow import resources as budget
from scatterbuf.study.config.loading import DERIVED, load_studies
from scatterbuf.study.storage.leftovers import STAGES
from scatterbuf.study.workflow.runtime import clear_stale_locks, plainly, quote_interpreter

ROOT = Path(workflow.basedir)
PUBLISHED = str(ROOT / "config" / "published.csv")
SCHEMA = yaml.safe_load((ROOT / "workflow" / "schemas" / "config.schema.yaml").read_text())
STUDIES = plainly(load_studies)(config, SCHEMA)

INSTANCES = "instances/{study}/{set}/{shard}.parquet"
BASELINES = "results/{study}/baselines/{set}/{shard}.parquet"
FLOWS = "results/{study}/flows/{set}/{flow}/{shard}.parquet"
SCHEDULES = "results/{study}/schedules/{set}/{flow}/{method}/{shard}.parquet"
SUMMARY = "results/{study}/summary.parquet"

quote_interpreter()
if workflow.is_main_process:
    clear_stale_locks()


wildcard_constraints:
    study=rf"(?!(?:{'|'.join(DERIVED)})/)[^/]+",
    set="[^/]+",
    flow="[^/]+",
    method="[^/]+",
    shard=r"\d+",
    protocol="paper|railway|dispatch",
    axis="due_date|sigma|size",


def of_study(getter):
    """An input or parameter that follows from the job's study and its other wildcards."""

    @plainly
    def get(wildcards):
        if wildcards.study not in STUDIES:
            raise InputError(
                f"there is no study {wildcards.study}; choose from {', '.join(STUDIES)}, "
                "or add it with --configfile"
            )
        return getter(STUDIES[wildcards.study], wildcards)

    return get


def setting(key):
    return of_study(lambda study, _: study[key])


def files_of(stage):
    return of_study(lambda study, _: study.paths(stage))


def focus():
    return of_study(lambda study, _: study.focus)


def published_for(study, protocol="paper"):
    compared = study["published"] and protocol == "paper" and protocol in study["protocols"]
    return [PUBLISHED] if compared else []


def code(*modules):
    """As a parameter, this reruns a job when these modules, or any they import, are edited."""
    digest = functools.cache(lambda: fingerprint(*(f"scatterbuf.{name}" for name in modules)))
    return lambda wildcards: digest()


def templates(name):
    shared = sorted((PACKAGE / "support" / "templates").glob("*.html"))
    return [*map(str, shared), str(PACKAGE / "study" / "report" / "templates" / f"{name}.html")]


def memory(megabytes):
    return lambda wildcards, attempt: budget.megabytes(megabytes, attempt)


def study_memory(megabytes, per_instance):
    """For a job that holds all of a study's results."""
    need = of_study(
        lambda study, _: megabytes + int(per_instance * sum(map(study.count, study["sets"])))
    )
    return lambda wildcards, attempt: budget.megabytes(need(wildcards), attempt)


def runtime(stage):
    """For a job on one shard, or, with no shard among the wildcards, on the whole study."""

    def seconds(study, wildcards):
        each = budget.seconds_per_instance(study, stage, wildcards.get("method", ""))
        if wildcards.get("shard"):
            return each * len(study.members(wildcards.set, wildcards.shard))
        return each * sum(map(study.count, study["sets"]))

    return lambda wildcards, attempt: budget.minutes(of_study(seconds)(wildcards), attempt)


def fixed_runtime(seconds):
    return lambda wildcards, attempt: budget.minutes(seconds, attempt)


def instance_source(study, wildcards):
    source = study.source(wildcards.set, wildcards.shard)
    return source | {"code": fingerprint(source["stage"].partition(":")[0])}


def products(name):
    """All of a study's files, and not just its report, so that a deleted one is built again."""

    @plainly
    def get(wildcards):
        files = [f"results/{name}/report.html"]
        if name in STUDIES:
            files += [path for stage in STAGES for path in STUDIES[name].paths(stage)]
            files += [
                path for paths in report_inputs(STUDIES[name], None).values() for path in paths
            ]
        return files

    return get
