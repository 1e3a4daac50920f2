import pytest

from tests.browser.driver import CHROMIUM, Server, Visitor, launch
from tests.shared import unavailable


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        unavailable("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(browser):
    with Server() as running:
        yield running


@pytest.fixture
def visitors(browser):
    """Makes visitors to an address, each in a fresh browser profile."""
    made = []

    def make(url, **options):
        made.append(Visitor(browser, url, **options))
        return made[-1]

    yield make
    for one in made:
        one.close()


@pytest.fixture
def visitor(server, visitors):
    """The test fails on any script error, outside request or fault in the server's log."""
    before, one = len(server.log), visitors(server.url)
    yield one
    assert one.faults == []
    assert "Traceback" not in server.log[before:], server.log[before:]
