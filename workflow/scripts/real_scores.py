import json
from pathlib import Path

from scatterbuf.planner.forecast import backtest
from scatterbuf.study.real.replay import MOST_STEPS, replay_rows
from scatterbuf.support.atomic import write_text

STAGES = {
    "forecasts": backtest.forecast_rows,
    "plans": lambda *case: [backtest.plan_row(*case)],
    "replays": lambda *case: replay_rows(**backtest.paper_setting(*case, MOST_STEPS)),
}

params, wildcards = snakemake.params, snakemake.wildcards
others = json.loads(Path(snakemake.input.others).read_bytes())
cases = backtest.with_models(params.folder, others, int(wildcards.shard), params.shards)
rows = [row for case in cases for row in STAGES[wildcards.stage](*case)]
write_text(snakemake.output[0], json.dumps(rows))
