"""Running Snakemake with a line of progress in place of its account of every job."""

import json
import logging
from pathlib import Path
from typing import Any

from snakemake import cli
from snakemake.logging import logger as snakemake_logger
from snakemake_interface_logger_plugins.common import LogEvent

from scatterbuf.study.config.loading import DERIVED
from scatterbuf.study.config.study import Study
from scatterbuf.study.storage.parquet import read_rows
from scatterbuf.support import labels
from scatterbuf.support.text_table import Table

GREETINGS = ("Using workflow specific profile", "Assuming unrestricted shared filesystem")

logger = logging.getLogger(__name__)


class Console(logging.Filter):
    """Warnings and errors still show, and Snakemake's log file still has everything."""

    def __init__(self, words: list[str]) -> None:
        snakemake_logger.addFilter(lambda record: not str(record.msg).startswith(GREETINGS))
        self.words, self.options = words, cli.parse_args(words)[1]
        self.began = False
        """Whether jobs were to be run, and not just listed or reported on."""

    def run(self) -> int:
        options = self.options
        if not (options.dryrun or options.touch or options.verbose or options.quiet is not None):
            snakemake_logger.addFilter(self._attach)
        try:
            cli.main(self.words)
        except SystemExit as ending:
            return int(ending.code or 0)
        return 0

    def _attach(self, record: logging.LogRecord) -> bool:
        """Snakemake sets up its handlers anew when it starts."""
        self.began |= getattr(record, "event", None) == LogEvent.WORKFLOW_STARTED
        for handler in snakemake_logger.handlers:
            if not isinstance(handler, logging.FileHandler):
                handler.addFilter(self)
        return True

    def filter(self, record: Any) -> bool:
        event = getattr(record, "event", None)
        if event == LogEvent.PROGRESS:
            done = {"done": record.done / record.total}
            logger.info("%d of %d jobs done", record.done, record.total, extra=done)
        if event == LogEvent.JOB_ERROR and not self.options.executor:
            return False  # the job has given the cause
        return not self.began or record.levelno >= logging.WARNING


def headline(results: Path) -> Table | None:
    """The stability costs at the sigma and due date that the paper's tables hold fixed."""
    if results.name in DERIVED:
        return None
    study = Study(results.name, json.loads((results / "provenance.json").read_bytes())["config"])
    sigma, factor = study.focus
    costs = {
        (row["method"], row["protocol"], row["set"]): labels.figure("sc", row["sc"])
        for row in read_rows(results / "summary.parquet")
        if (row["sigma"], row["due_factor"], row["flow"]) == (sigma, factor, study["flows"][0])
    }
    columns = [(protocol, name) for protocol in study["protocols"] for name in study["sets"]]
    return Table(
        f"Stability cost (lower is better) at sigma {sigma:g} and due factor {factor:g}, "
        "by protocol and set.",
        ["Method", *(f"{protocol} {name}" for protocol, name in columns)],
        [
            [labels.method_name(method), *(costs[method, *column] for column in columns)]
            for method in study["methods"]
        ],
    )
