"""Progress on standard error, for work that takes more than a moment."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

SECONDS_BETWEEN_LINES = 3.0


class _Progress(logging.Handler):
    """Rewrites one line on a terminal, and adds one every few seconds elsewhere."""

    def __init__(self) -> None:
        super().__init__()
        self.began = self.shown = time.monotonic()
        self.terminal = sys.stderr.isatty()

    def emit(self, record: logging.LogRecord) -> None:
        now = time.monotonic()
        line = f"[{now - self.began:.0f} s] {record.getMessage()}"
        if self.terminal:
            print(f"\r\x1b[K{line}", end="", file=sys.stderr, flush=True)
        elif now - self.shown >= SECONDS_BETWEEN_LINES:
            self.shown = now
            print(line, file=sys.stderr, flush=True)


@contextmanager
def progress(quiet: bool) -> Iterator[None]:
    logger, handler = logging.getLogger("scatterbuf"), _Progress()
    level = logger.level
    if not quiet:
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        if handler.terminal and not quiet:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
