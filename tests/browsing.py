"""Headless Chromium, for the tests of the page. Importing this skips them without playwright."""

import shutil
from contextlib import contextmanager
from functools import cache

import pytest

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect


@pytest.fixture(scope="module", name="browser")
def chromium_browser():
    with playwright.sync_playwright() as driver:
        program = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
        try:
            chromium = driver.chromium.launch(
                executable_path=program, args=["--disable-background-networking"]
            )
        except playwright.Error:
            pytest.skip("no Chromium; `playwright install chromium` fetches one")
        yield chromium
        _window.cache_clear()
        chromium.close()


@cache
def _window(browser, width, **options):
    """A window costs more than a report does, so each visit gets only a new tab.

    Tabs share no history, and the pages store nothing.
    """
    viewport = {"width": width, "height": 900}
    window = browser.new_context(viewport=viewport, offline=True, **options)
    window.new_page()  # which keeps it open
    return window


@contextmanager
def visiting(browser, path, width=1280, link="", unfold=True, **options):
    """The page, which must raise no error, open no dialog and ask only for files that exist."""
    page = _window(browser, width, **options).new_page()
    faults = []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda r: r.url.startswith(("file:", "blob:")) or faults.append(r.url))
    for event in "pageerror", "requestfailed", "dialog":
        page.on(event, lambda fault: faults.append(str(fault)))
    page.goto(path.as_uri() + link)
    if unfold:
        page.eval_on_selector_all(".view:not([open]) > summary", "all => all.map(s => s.click())")
    yield page
    page.close()
    assert not faults


def cells(page, selector):
    """The texts of a table's body, row by row."""
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.eval_on_selector_all(f"{selector} tbody tr", script)
