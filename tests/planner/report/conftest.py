import os
import shutil

import pytest

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
]


@pytest.fixture(scope="package")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("no Chromium is on the PATH")
    with playwright.sync_playwright() as driver:
        # Chromium refuses to run its sandbox as root.
        root = hasattr(os, "geteuid") and os.geteuid() == 0
        yield driver.chromium.launch(
            executable_path=CHROMIUM, args=OFFLINE, chromium_sandbox=not root
        )


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a report. The test fails if the page has an error, or asks for anything but itself."""
    faults, contexts = [], []

    def open_report(write_report, record, calendar, phone=False, **options):
        path = tmp_path / "report.html"
        write_report(path, record, calendar)
        context = browser.new_context(
            viewport={"width": 360, "height": 740} if phone else {"width": 1300, "height": 900},
            has_touch=phone,
            is_mobile=phone,
            # West of Greenwich, a date that is read as local time falls on the day before.
            timezone_id="America/Los_Angeles",
            offline=True,
            **options,
        )
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda asked: asked.url == path.as_uri() or faults.append(asked.url))
        page.goto(path.as_uri())
        return page

    yield open_report
    for context in contexts:
        context.close()
    assert not faults
