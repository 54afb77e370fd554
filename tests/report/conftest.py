import shutil
from contextlib import contextmanager

import pytest

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browse():
    """Opens a page in headless Chromium, and fails if it logs an error or asks for anything but itself."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)

        @contextmanager
        def opened(path):
            page = browser.new_page(viewport={"width": 1200, "height": 700}, offline=True)
            complaints, requests = [], []
            page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
            page.on("pageerror", lambda error: complaints.append(str(error)))
            page.on("request", lambda request: request.url.startswith("data:") or requests.append(request.url))
            page.goto(path.absolute().as_uri())
            yield page
            page.close()
            assert complaints == []
            assert requests == [path.absolute().as_uri()]

        yield opened
        browser.close()
