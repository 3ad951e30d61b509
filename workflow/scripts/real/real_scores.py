import json
from functools import partial
from pathlib import Path

from scatterbuf.planner.forecast import backtest
from scatterbuf.risk.model import RiskModel
from scatterbuf.study.real.folder import Rows, gathered
from scatterbuf.study.real.replay import MOST_STEPS, MOST_TASKS, replay_rows
from scatterbuf.support.atomic import write_text


def rows_of(project: backtest.FinishedProject, model: RiskModel) -> Rows:
    rows = {
        "forecasts": list(backtest.forecast_rows(project, model)),
        "plans": [backtest.plan_row(project, model)],
    }
    if len(project.table.tasks) <= MOST_TASKS:
        rows["replays"] = list(replay_rows(**backtest.paper_setting(project, model, MOST_STEPS)))
    return rows


params, others = snakemake.params, json.loads(Path(snakemake.input.others).read_bytes())
cases = backtest.with_models(params.folder, others, int(snakemake.wildcards.shard), params.shards)
rows = gathered({case[0].table.name: partial(rows_of, *case) for case in cases})
write_text(snakemake.output.rows, json.dumps(rows))
