"""The Maps page in a real browser."""

import re
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect

from hcdhz.scene.link import from_link
from tests.browser.still import spot
from tests.scenes import solved


def on_map(page, across, up):
    """A point of the first panel, at fractions of its width and height."""
    return spot(page.get_by_test_id("sheet").locator("image").first, across, 1 - up)


def choose(page, title, kind):
    page.get_by_text(title, exact=True).click()
    expect(page.get_by_test_id("maps")).to_have_attribute("data-kind", kind)


def opened_scene(page, words):
    expect(page.get_by_test_id("player")).to_be_visible()
    expect(page).to_have_url(re.compile(words))
    return from_link(page.url)[0]


def test_the_map_of_starts_finds_both_minima_zooms_saves_and_opens_a_cell(server, page):
    page.goto(f"{server}/maps?f=(x^2-1)^2+y^2&x0=0.1,1")
    maps, sheet, words = (page.get_by_test_id(name) for name in ("maps", "sheet", "cell"))
    expect(sheet).to_contain_text("minimum at (−1, 0)")
    expect(sheet).to_contain_text("minimum at (1, 0)")
    expect(page.get_by_test_id("map-progress")).to_have_text("600 × 300 starts", timeout=90_000)
    assert maps.bounding_box()["y"] + maps.bounding_box()["height"] <= 768

    with page.expect_download() as png:
        page.get_by_role("button", name="Save as PNG").click()
    assert Image.open(png.value.path()).width > 2000
    with page.expect_download() as svg:
        page.get_by_role("button", name="Save as SVG").click()
    assert "Where HCDHZ ends" in "".join(ElementTree.parse(svg.value.path()).getroot().itertext())

    page.mouse.move(*on_map(page, 0.58, 0.36))
    page.mouse.down()
    page.mouse.move(*on_map(page, 0.59, 0.35))
    page.mouse.move(*on_map(page, 0.6, 0.34))
    page.mouse.up()
    expect(sheet).not_to_contain_text("minimum at (−1, 0)")
    expect(maps).to_have_attribute("data-state", "finished", timeout=90_000)
    page.mouse.move(0, 0)
    expect(words).to_contain_text("Drag a box")
    page.mouse.move(*on_map(page, 0.3, 0.3))
    expect(words).to_contain_text(re.compile(r"From .*: HCDHZ \d+ iterations"))
    start, iterations = re.search(r"\((.*)\): HCDHZ (\d+)", words.inner_text()).groups()
    page.mouse.click(*on_map(page, 0.3, 0.3))
    scene = opened_scene(page, "x0=" + re.escape(start.partition(",")[0]))
    assert scene.x0 == start
    assert solved(scene, "HCDHZ").nit == int(iterations)


def test_settings_follow_the_sliders_and_the_keyboard_opens_a_cell(server, page):
    page.goto(f"{server}/maps?f=x^2+5y^2+z^2&restart=2")
    sheet = page.get_by_test_id("sheet")
    expect(sheet).to_contain_text("off this map, at restart threshold = 2")
    expect(sheet.locator(".ring")).to_have_count(0)
    page.get_by_test_id("slider-restart").press("Home")
    expect(sheet.locator(".ring")).to_have_count(3)
    expect(page).to_have_url(re.compile("restart=0&"))

    page.get_by_text("Who is first", exact=True).click()
    expect(page.get_by_text("needs two variables, and f has 3")).to_be_visible()
    choose(page, "Whole collection", "verdict")
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Go on")).to_be_visible()
    page.mouse.click(*on_map(page, 0.5, 0.5))
    expect(page).to_have_url(re.compile(r"/maps.*sigma=0\.5&delta=0\.0001&restart=0\.5&"))

    choose(page, "σ × threshold", "restart")
    for key in ["Shift+ArrowUp"] * 6 + ["ArrowRight", "Enter"]:
        page.get_by_role("application").press(key)
    scene = opened_scene(page, "restart=off")
    assert (scene.shared.sigma, scene.shared.restart) == (0.51, None)


HOLD_THE_MAP = """() => {
  const text = Response.prototype.text;
  Response.prototype.text = async function () {
    const body = await text.call(this);
    if (this.url.endsWith("maps/more")) await new Promise((resolve) => (window.releaseTheMap = resolve));
    return body;
  };
}"""


@pytest.mark.parametrize(
    "leave",
    [
        "link.click(); releaseTheMap();",
        "releaseTheMap(); for (let k = 0; k < 50; k++) await null; link.click();",
        "addEventListener('popstate', releaseTheMap, { once: true }); history.back();",
    ],
    ids=["just after a click", "just before it", "after Back"],
)
def test_a_map_that_arrives_as_the_user_leaves_does_not_bring_them_back(server, page, leave):
    page.goto(f"{server}/?f=x^2+3y^2")
    expect(page.get_by_test_id("player")).to_be_visible()
    page.evaluate(HOLD_THE_MAP)
    page.get_by_role("link", name="Maps").first.click()
    page.wait_for_function("'releaseTheMap' in window")
    page.get_by_role("link", name="Explore").first.evaluate(f"async (link) => {{ {leave} }}")
    expect(page.get_by_test_id("player")).to_be_visible()
    expect(page.get_by_test_id("maps")).to_have_count(0)
