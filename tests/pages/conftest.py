"""The system's Chromium, driven by Playwright. A page must raise no error and fetch nothing."""

import os
import shutil

import pytest

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    program = shutil.which(os.environ.get("CHROMIUM", "chromium")) or shutil.which(
        "chromium-browser"
    )
    with sync_playwright() as playwright:
        # As root, Chromium does not start with its sandbox.
        has_sandbox = os.geteuid() != 0
        yield playwright.chromium.launch(
            executable_path=program, args=FLAGS, chromium_sandbox=has_sandbox
        )


@pytest.fixture
def visit(browser):
    """A function that opens a file in a window of some size."""
    faults, pages = [], []

    def opened(path, width=1280, height=720):
        pages.append(page := browser.new_page(viewport={"width": width, "height": height}))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda asked: asked.url == path.as_uri() or faults.append(asked.url))
        page.goto(path.as_uri())
        return page

    yield opened
    for page in pages:
        page.close()
    assert not faults
