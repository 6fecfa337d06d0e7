"""A real browser, for the tests of the site, of JupyterLab and of the live simulators."""

import os

import pytest
from playwright.sync_api import sync_playwright

from benchmarks import chromium


def unavailable(reason):
    (pytest.fail if os.environ.get("BOOK_REQUIRE_BROWSER") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def browser():
    if chromium.find() is None:
        unavailable("no Chromium on PATH or in BOOK_BROWSER")
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)


@pytest.fixture
def tab(browser):
    """A browser tab that records errors, and records and blocks requests to other machines."""
    context = browser.new_context(viewport={"width": 1300, "height": 900})
    tab = context.new_page()
    tab.faults = []

    def block(route):
        tab.faults.append(f"external request: {route.request.url}")
        route.abort()

    context.route(lambda url: not url.startswith(("file:", "blob:", "http://127.0.0.1:")), block)
    tab.on("pageerror", lambda error: tab.faults.append(f"script error: {error}"))
    tab.on("requestfailed", lambda r: tab.faults.append(f"{r.failure}: {r.url}"))
    yield tab
    context.close()
