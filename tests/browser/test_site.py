"""The static site, from a plain file server under a sub-path.

One test, since a site takes long to build, and one tab, since Python takes seconds to start in each.
"""

import io
import re
import shutil
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

import hcdhz
from benchmarks.harness import FILE_SERVER, serving
from hcdhz.cli import main
from hcdhz.lessons.course import lesson
from hcdhz.scene import Scene
from hcdhz.scene.link import from_link, to_link
from tests.browser.explore import FORMULA, expect_iterations, open_tab, player, settled, slider, type_into, visit
from tests.browser.still import spot

SAMPLE = Path(__file__).parents[1] / "data" / "lesson-v1.toml"
OPENING = "?f=x^2+10y^2&x0=3,1&search=exact"
QUARTIC = "x^4 + (x - y)^2 + y^2"


def test_the_site(open_page, tmp_path, monkeypatch):
    # Only these get stored runs. tests/site/test_lessons.py runs all lessons on the same Python.
    monkeypatch.setattr("hcdhz.site.build.NAMES", ("zigzag", "quadratic", "minima", "profiles"))
    folder, own = tmp_path / "courses" / "cg 1", shutil.copy(SAMPLE, tmp_path / "Week 3.toml")
    assert main(["site", str(folder), "--open", OPENING, "--lesson", str(own)]) == 0
    licences = (folder / "licences.txt").read_text("utf-8")
    assert all(words in licences for words in ("Mozilla Public License", "NumPy Developers", "Khan Academy", "Plotly"))

    page = open_page(has_touch=True, reduced_motion="reduce")  # a context of its own, for the service worker
    with serving(FILE_SERVER, tmp_path) as files:
        url = f"{files.url}/courses/cg%201/"
        without_python(open_page(service_workers="block", reduced_motion="reduce"), url)
        explore(page, url)
        fit = bring_data(page)
        outrun_a_heavy_scene(page)
        learn(page)
        on_a_phone(page)
        page.wait_for_function("navigator.serviceWorker.controller")
        index = folder / "index.html"
        index.write_text(index.read_text("utf-8").replace("<title>", "<title>Rebuilt "), "utf-8")
        page.goto(url)
        expect(page).to_have_title(re.compile("Rebuilt"))

    visit(page, url)  # the server has gone
    visit(page, url + "index.html?lesson=quadratic.1")  # and this stage was never fetched
    expect(page.get_by_test_id("lesson")).to_contain_text(lesson("quadratic").stages[0].question)
    follow_link(page, fit)
    expect(player(page)).to_contain_text("converged to a = 1, b = 2")
    follow_link(page, f"?f={QUARTIC}&x0=1,2&method=BFGS&method=HZ&method=CD")
    expect(page.get_by_role("alert").filter(has_text="BFGS is SciPy's")).to_be_visible()
    expect_iterations(page, steps(QUARTIC, [1, 2])[1:])


def steps(formula, x0, **options):
    return [hcdhz.minimize(formula, x0, method, **options).nit for method in Scene().names]


def follow_link(page, query):
    """Without loading the page again."""
    page.evaluate("to => { history.pushState(null, '', to); dispatchEvent(new PopStateEvent('popstate')); }", query)


def without_python(page, url):
    page.context.route(re.compile(r"\.wasm$|/plotly-"), lambda route: route.fulfill(status=404))
    visit(page, url)
    expect_iterations(page, [2, 2, 2])
    expect(page.get_by_test_id("status")).to_contain_text(re.compile(r"could not load: python-\w+\.wasm gave 404"))
    page.get_by_role("link", name="Learn").click()
    page.get_by_role("button", name=lesson("zigzag").title).click()
    page.get_by_role("button", name="Next", exact=True).click()
    expect(player(page)).to_have_attribute("data-link", to_link(lesson("zigzag").stages[1].scene))
    page.close()


def explore(page, url):
    held = []
    page.context.route("**/*.wasm", lambda route: held.append(route))
    visit(page, url)
    assert settled(page, "search=exact") == from_link(OPENING)[0]
    box = type_into(page, FORMULA, QUARTIC)
    expect(page.get_by_test_id("status")).to_contain_text("Python is loading")
    expect(player(page)).to_have_attribute("data-live", "false")
    while not held:
        page.wait_for_timeout(50)
    held[0].continue_()
    page.context.unroute("**/*.wasm")
    settled(page, "x^4")
    expect(player(page)).to_have_attribute("data-live", "true")
    expect(box).to_have_value(QUARTIC)
    expect(page.get_by_test_id("echo").locator(".katex")).to_be_visible()

    page.get_by_role("button", name="Settings").click()
    page.get_by_role("combobox", name="Line search").select_option("strong")
    page.keyboard.press("Escape")
    slider(page, "sigma").press("End")
    settled(page, "sigma=0.99")
    expect_iterations(page, steps(QUARTIC, [3, 1], sigma=0.99))
    page.mouse.move(*spot(page.get_by_test_id("start")))
    page.mouse.down()
    page.mouse.move(*spot(page.get_by_test_id("map"), 0.4, 0.3), steps=3)
    expect(player(page)).not_to_have_attribute("data-start", "3 1")
    page.mouse.up()
    expect(page).not_to_have_url(re.compile("x0=3,1&"))
    expect_iterations(page, steps(QUARTIC, from_link(page.url)[0].start(), sigma=0.99))
    expect(page.locator(".hc-above svg").first).to_be_visible()

    open_tab(page, "Table")
    expect(page.get_by_test_id("iterates").locator("tbody tr").first).to_be_visible()
    page.get_by_text("∇f", exact=True).click()
    expect(page.get_by_test_id("gradient")).to_contain_text("4 x^{3}")
    page.get_by_role("button", name="Share").click()
    expect(page.get_by_test_id("link")).to_have_text(page.url)
    expect(page.get_by_role("img", name="QR code")).to_be_visible()
    page.keyboard.press("Escape")
    open_tab(page, "Run")


def bring_data(page):
    """They are too many for a link, and must outlive a reload. Returns the query that names them."""
    book = openpyxl.Workbook()
    for row in [("t", "y"), *((k / 500, 1 + 2 * k / 500) for k in range(1500))]:
        book.active.append(row)
    book.save(contents := io.BytesIO())
    page.get_by_role("button", name="Data", exact=True).click()
    page.get_by_label("open a CSV").set_input_files({"name": "a.xlsx", "mimeType": "", "buffer": contents.getvalue()})
    settled(page, "data=%40")
    page.wait_for_function("sessionStorage.length")
    page.keyboard.press("Escape")
    return page.evaluate("location.search")


def outrun_a_heavy_scene(page):
    """Left alone it would take two minutes, which is longer than any step here waits."""
    follow_link(page, "?f=sum(i^2 x[i]^2,i=1..n)&n=50000&maxiter=100000&seconds=120")
    expect(page.get_by_test_id("status")).to_contain_text("Running HCDHZ, step")
    workers = page.workers
    page.get_by_role("combobox", name="Preset").select_option("Himmelblau")
    settled(page, "11")
    assert page.workers == workers  # it was stopped, and not replaced


def learn(page):
    page.get_by_role("link", name="Learn").click()
    expect(page.locator("article .katex").first).to_be_visible()
    page.get_by_role("button", name="<b>bowls</b>").click()
    expect(page.get_by_test_id("lesson")).to_contain_text("<img src=x> **Not bold.**")
    expect(page).to_have_url(re.compile(r"lesson=week-3\.1"))
    page.go_back()
    page.get_by_role("button", name=lesson("minima").title).click()
    page.get_by_role("button", name="Next", exact=True).click()
    settled(page, "x0=0,-2.5")
    slider(page, "restart").press("End")
    settled(page, "restart=off")
    page.get_by_role("button", name="Reset").click()
    assert settled(page, "restart=0.2") == lesson("minima").stages[1].scene
    page.get_by_role("button", name="Lessons").click()
    page.get_by_role("button", name=lesson("profiles").title).click()
    expect(page.get_by_role("img", name="problems").first).to_be_visible()


def on_a_phone(page):
    phone = {"width": 375, "height": 740}
    page.set_viewport_size(phone)
    page.context.new_cdp_session(page).send(
        "Emulation.setDeviceMetricsOverride", phone | {"deviceScaleFactor": 1, "mobile": True}
    )
    page.get_by_role("link", name="Explore").tap()
    type_into(page, FORMULA, QUARTIC)
    settled(page, "x^4")
    page.get_by_role("button", name="Share").tap()
    expect(page.get_by_role("img", name="QR code")).to_be_in_viewport(ratio=1)
    assert page.get_by_test_id("map").bounding_box()["width"] > 300
    for place in ("Explore", "Learn"):
        page.get_by_role("link", name=place).tap()
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
