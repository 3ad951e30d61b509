import json
from pathlib import Path

from scatterbuf.planner.forecast import backtest
from scatterbuf.study.real.replay import MOST_STEPS, MOST_TASKS, replay_rows
from scatterbuf.support.atomic import write_text

params, others = snakemake.params, json.loads(Path(snakemake.input.others).read_bytes())
rows = {"forecasts": [], "plans": [], "replays": []}
for case in backtest.with_models(
    params.folder, others, int(snakemake.wildcards.shard), params.shards
):
    rows["forecasts"] += backtest.forecast_rows(*case)
    rows["plans"].append(backtest.plan_row(*case))
    if len(case[0].table.tasks) <= MOST_TASKS:
        rows["replays"] += replay_rows(**backtest.paper_setting(*case, MOST_STEPS))
write_text(snakemake.output.rows, json.dumps(rows))
