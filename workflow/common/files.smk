# The files that pass from one stage to the next.

INSTANCES = "instances/{study}/{set}/{shard}.parquet"
BASELINES = "results/{study}/baselines/{set}/{shard}.parquet"
FLOWS = "results/{study}/flows/{set}/{flow}/{shard}.parquet"
SCHEDULES = "results/{study}/schedules/{set}/{flow}/{method}/{shard}.parquet"
SUMMARY = "results/{study}/summary.parquet"


wildcard_constraints:
    study=rf"(?!(?:{'|'.join(DERIVED)})/)[^/]+",
    set="[^/]+",
    flow="[^/]+",
    method="[^/]+",
    shard=r"\d+",
    protocol="paper|railway|dispatch",
    axis="due_date|sigma|size",
