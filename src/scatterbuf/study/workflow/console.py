"""Running Snakemake with a line of progress in place of its account of every job."""

import io
import logging
import sys
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

from snakemake import cli
from snakemake.exceptions import print_exception
from snakemake.logging import logger as snakemake_logger
from snakemake_interface_logger_plugins.common import LogEvent

from scatterbuf.study.config.study import Study
from scatterbuf.study.storage.parquet import read_rows
from scatterbuf.study.storage.provenance import study_config
from scatterbuf.support.display import labels
from scatterbuf.support.display.text_table import Table
from scatterbuf.support.errors import InputError

GREETINGS = ("Using workflow specific profile", "Assuming unrestricted shared filesystem")

logger = logging.getLogger(__name__)


class Console(logging.Filter):
    """Warnings and errors still show, and Snakemake's log file still has everything."""

    def __init__(self, words: list[str]) -> None:
        remarks = io.StringIO()
        try:
            with redirect_stderr(remarks):
                self.parser, self.options = cli.parse_args(words)
        except Exception as error:
            raise InputError(str(error)) from None
        finally:
            lines = remarks.getvalue().splitlines(keepends=True)
            sys.stderr.writelines(line for line in lines if not line.startswith(GREETINGS))
        self.began = False
        """Whether jobs were to be run, and not just listed or reported on."""

    def run(self) -> int:
        options = self.options
        for path in options.configfile or ():
            if not Path(path).is_file():
                raise InputError(f"--configfile {path}: there is no such file")
        if not (options.dryrun or options.touch or options.verbose or options.quiet is not None):
            snakemake_logger.addFilter(self._attach)
        try:
            return 0 if cli.args_to_api(options, self.parser) else 1
        except Exception as error:
            print_exception(error)
            return 1

    def _attach(self, record: logging.LogRecord) -> bool:
        """Snakemake sets up its handlers anew when it starts."""
        self.began |= getattr(record, "event", None) == LogEvent.WORKFLOW_STARTED
        for handler in snakemake_logger.handlers:
            if not isinstance(handler, logging.FileHandler):
                handler.addFilter(self)
        return not str(record.msg).startswith(GREETINGS)

    def filter(self, record: Any) -> bool:
        event = getattr(record, "event", None)
        if event == LogEvent.PROGRESS:
            done = {"done": record.done / record.total}
            logger.info("%d of %d jobs done", record.done, record.total, extra=done)
        if event == LogEvent.JOB_ERROR and self.options.executor in (None, "local"):
            return False  # the job has given the cause
        return not self.began or record.levelno >= logging.WARNING


def headline(results: Path) -> Table | None:
    """The stability costs at the sigma and due date that the paper's tables hold fixed."""
    if not (config := study_config(results)):
        return None
    study = Study(results.name, config)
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
