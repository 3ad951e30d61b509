# snakemake real --cores 4 --config folder=path/to/finished/projects

import hashlib

from scatterbuf.support.errors import InputError

REAL_SHARDS = 4
REAL_TABLES = ["start", "half_way", "promises", "replay", "model"]


@plainly
def real_folder(wildcards):
    folder = config.get("folder")
    if not isinstance(folder, str) or not Path(folder).is_dir():
        raise InputError(
            "the study real needs one folder of finished projects: --config folder=path/to/them"
        )
    return folder


def real_files(wildcards):
    """Not as inputs, since a file's name may hold what Snakemake takes for a wildcard."""
    files = (path for path in Path(real_folder(wildcards)).iterdir() if path.is_file())
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in sorted(files)}


rule real_fit:
    """The risk model of all the projects, and for each project that of the others."""
    output:
        model="results/real/risk-model.json",
        others="results/real/leave-one-out.json",
    log:
        "logs/real/fit.log",
    resources:
        mem_mb=memory(1000),
        runtime=fixed_runtime(600),
    params:
        folder=real_folder,
        files=real_files,
    script:
        "../scripts/real_fit.py"


rule real_scores:
    """What forecast and plan would have said, and the buffering methods on the true durations."""
    input:
        others="results/real/leave-one-out.json",
    output:
        rows="results/real/rows/{shard}.json",
    log:
        "logs/real/rows/{shard}.log",
    resources:
        mem_mb=memory(1000),
        runtime=fixed_runtime(1800),
    params:
        folder=real_folder,
        files=real_files,
        shards=REAL_SHARDS,
    script:
        "../scripts/real_scores.py"


rule real_report:
    input:
        model="results/real/risk-model.json",
        rows=expand("results/real/rows/{shard}.json", shard=range(REAL_SHARDS)),
        templates=templates("real"),
    output:
        **{name: f"results/real/{name}.md" for name in REAL_TABLES},
        scores="results/real/scores.parquet",
        replays="results/real/replays.parquet",
        plot=report("results/real/calibration.png", category="real"),
        page="results/real/report.html",
    log:
        "logs/real/report.log",
    resources:
        mem_mb=memory(400),
        runtime=fixed_runtime(30),
    script:
        "../scripts/real_report.py"
