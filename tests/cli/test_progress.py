import io
import logging

import pytest

from scatterbuf.cli import progress as module
from scatterbuf.cli.progress import progress

logger = logging.getLogger("scatterbuf.work")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def terminal(monkeypatch):
    def attach(kind):
        for name in ("FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("TERM", kind)
        monkeypatch.setattr("sys.stderr", screen := Terminal())
        return screen

    return attach


def test_a_log_gets_few_lines_and_none_from_inner_loops(monkeypatch, capsys):
    clock = iter([0, 1, 4, 5, 20, 35, 40])
    monkeypatch.setattr(module, "monotonic", lambda: next(clock))
    with progress(quiet=False):
        logger.info("reading", extra={"done": 0})
        logger.info("placing buffers", extra={"done": 0.2})
        logger.info("at heat 0.3")
        logger.info("placing buffers", extra={"done": 0.5})
        logger.info("at heat 0.1")
        logger.info("simulating", extra={"done": 0.9})
    assert capsys.readouterr() == (
        "",
        "[4 s] 20% placing buffers\n[35 s] 50% placing buffers\n[40 s] 90% simulating\n",
    )


def test_a_terminal_gets_a_bar_and_its_cursor_back_even_on_an_interrupt(terminal):
    screen = terminal("xterm")
    with pytest.raises(KeyboardInterrupt), progress(quiet=False):
        logger.info("placing [bold] buffers", extra={"done": 0.4})
        logger.info("at heat 0.3")
        raise KeyboardInterrupt
    text = screen.getvalue()
    assert "placing [bold] buffers" in text and "40%" in text and "heat" not in text
    assert text.rindex("\x1b[?25h") > text.rindex("\x1b[?25l") and text.endswith("\x1b[2K")
    assert not logging.getLogger("scatterbuf").handlers


@pytest.mark.parametrize(("kind", "quiet"), [("xterm", True), ("dumb", False)])
def test_no_bar_where_none_is_wanted(terminal, kind, quiet):
    screen = terminal(kind)
    with progress(quiet):
        logger.info("placing buffers", extra={"done": 0.4})
    assert screen.getvalue() == ""
