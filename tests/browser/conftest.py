"""The real app, served once, and a real browser to drive it."""

import pytest

from benchmarks.harness import launch_browser, serving

SCREEN = {"width": 1366, "height": 768}
STILL = {"reduced_motion": "reduce"}  # a run that plays keeps half a core busy, so a test that needs one asks for it
OWN = ("http://127.0.0.1:", "http://class.localhost:", "data:", "blob:", "file:")


@pytest.fixture(scope="session")
def server():
    with serving() as app:
        yield app.url


@pytest.fixture(scope="session")
def browser():
    with launch_browser(whole=False) as browser:
        yield browser


class Tabs:
    """Tests pass their tabs on, since Streamlit loads in less than half the time where it has been loaded before."""

    def __init__(self, browser):
        self.faults = []
        self._browser, self._contexts, self._spares = browser, {}, []

    def take(self, options):
        if self._spares and not options:
            page = self._spares.pop()
        else:
            if str(options) not in self._contexts:
                self._contexts[str(options)] = self._browser.new_context(**{"viewport": SCREEN} | STILL | options)
            page = self._contexts[str(options)].new_page()
            page.on("pageerror", lambda error: self.faults.append(error.stack or error.message))
            page.on("request", lambda request: request.url.startswith(OWN) or self.faults.append(request.url))
        page.set_default_timeout(30_000)
        return page

    def give_back(self, page):
        if page.is_closed():
            return
        self.faults += page.get_by_test_id("stException").all_inner_texts()
        if page.context != self._contexts.get("{}"):
            page.close()
            return
        page.goto("about:blank")
        page.unroute_all(behavior="ignoreErrors")
        page.emulate_media(color_scheme="light", **STILL)
        page.set_viewport_size(SCREEN)
        page.mouse.move(0, 0)
        page.mouse.up()
        session = page.context.new_cdp_session(page)
        session.send("Page.resetNavigationHistory")
        session.detach()
        self._spares.append(page)


@pytest.fixture(scope="session")
def tabs(browser):
    return Tabs(browser)


@pytest.fixture
def open_page(tabs):
    """Makes pages that fail the test on a script error, an exception shown, or a request to another host.

    A page with options is new. Ask for one to add an init script, which cannot be taken away again.
    """
    pages = []
    tabs.faults.clear()

    def open_page(**options):
        pages.append(tabs.take(options))
        return pages[-1]

    yield open_page
    for page in reversed(pages):
        tabs.give_back(page)
    assert not tabs.faults


@pytest.fixture
def page(open_page):
    return open_page()
