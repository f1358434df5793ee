"""Real headless Chromium. A page must raise no error, break no policy and ask no other server."""

import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

TABLET = {"width": 1180, "height": 820}
PATIENCE_MS = 120_000


@contextmanager
def open_browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    api.expect.set_options(timeout=PATIENCE_MS)
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        context = browser.new_context(viewport=TABLET, has_touch=True, locale="en-GB")
        context.set_default_timeout(PATIENCE_MS)
        faults = []
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        context.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        context.on("request", lambda asked: _is_local(asked.url) or faults.append(asked.url))
        try:
            yield context
        finally:
            browser.close()
    assert not faults


def console_url(text):
    """From what the console has printed, or None."""
    return found[1] if (found := re.search(r"The console is at (\S+)\n", text)) else None


def screenshot(page, name):
    """Only when WALKWAY_SCREENSHOTS names a folder."""
    if folder := os.environ.get("WALKWAY_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"console-{name}.png", full_page=True)


def _is_local(url):
    return url.startswith(("http://127.0.0.1:", "data:"))
