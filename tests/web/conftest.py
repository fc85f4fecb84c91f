import subprocess

import pytest
from playwright.sync_api import sync_playwright

from tests.helpers import COMMAND, free_port, listens, wait_until
from tests.web.browsing import BROWSER, wait_for_answer


@pytest.fixture(scope="session")
def port():
    """That of a running `infillnet serve`."""
    port = free_port()
    with subprocess.Popen([*COMMAND, "serve", "--port", str(port), "--allow-host", "Office.example"]) as server:
        try:
            wait_until(lambda: listens(port))
            yield port
        finally:
            server.terminate()


@pytest.fixture(scope="module")  # while Playwright runs, no other test can start an event loop
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER).new_context()


@pytest.fixture
def page(browser, port):
    """The page with its first frame. It must load nothing from elsewhere, and meet no error in a script or a route."""
    address = f"http://127.0.0.1:{port}/"
    page = browser.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: address in request.url or faults.append(request.url))
    page.on("response", lambda response: response.status < 500 or faults.append(response.url))
    page.goto(address)
    wait_for_answer(page)
    yield page
    page.close()
    assert not faults
