"""For everyone: axe-core on our own elements, reduced motion, a phone, and Safari 16."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from hcdhz.figures.style import VERMILION
from tests.browser.explore import (
    FORMULA,
    MOVING,
    ROSENBROCK,
    download,
    open_tab,
    painted,
    settled,
    slider,
    type_into,
    visit,
    visit_offline,
    window,
)
from tests.browser.still import spot

OURS = "[data-testid=player]"
SHOWN_BOXES = """(selector) => [...document.querySelectorAll(selector)]
  .filter((one) => getComputedStyle(one).visibility === "visible" && !one.closest("details:not([open])"))
  .map((one) => one.getBoundingClientRect().toJSON()).filter((box) => box.width && box.height)"""
# What Safari has only since 16.1 or later, or lacks on an iPhone.
WITHOUT_NEWER_FEATURES = """
for (const [owner, names] of [
  [Element.prototype, "checkVisibility requestFullscreen computedStyleMap"],
  [HTMLElement.prototype, "showPopover hidePopover togglePopover"],
  [CanvasRenderingContext2D.prototype, "reset roundRect filter letterSpacing"],
  [Set.prototype, "union intersection difference isSubsetOf isSupersetOf"],
  [Iterator.prototype, "map filter some every find flatMap forEach reduce toArray"],
  [Array, "fromAsync"],
  [Object, "groupBy"],
  [Map, "groupBy"],
  [Promise, "withResolvers try"],
  [Uint8Array, "fromBase64"],
  [AbortSignal, "any"],
  [URL, "canParse parse"],
  [window, "OffscreenCanvas requestIdleCallback CompressionStream DecompressionStream"],
]) for (const name of names.split(" ")) delete owner[name];
const withoutSets = (Kind, [pattern, flags]) => {
  if (flags?.includes("v")) throw new SyntaxError("Invalid flags supplied to RegExp constructor.");
  return new Kind(pattern, flags);
};
RegExp = new Proxy(RegExp, { construct: withoutSets, apply: (Kind, _, parts) => withoutSets(Kind, parts) });
"""


def serious_faults(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    options = {"resultTypes": ["violations"], "preload": False}
    violations = page.evaluate("async (given) => (await axe.run(...given)).violations", [OURS, options])
    return [
        (violation["id"], node["html"])
        for violation in violations
        for node in violation["nodes"]
        if violation["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_serious_fault(page, server, scheme):
    page.emulate_media(color_scheme=scheme)
    root = visit(page, server + ROSENBROCK + "&maxiter=10", step=7)
    for tab, menu in [("Run", "Help"), ("This step", "∇f"), ("Theory", "Save")]:
        open_tab(page, tab)
        root.get_by_text(menu, exact=True).click()
        assert serious_faults(page) == []
        page.keyboard.press("Escape")
    for panel in ("Settings", "Data", "Share"):
        page.get_by_role("button", name=panel, exact=True).click()
        assert serious_faults(page) == []
    root.get_by_role("button", name="Present").click()
    assert serious_faults(page) == []
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Learn").click()
    page.get_by_text("What σ and δ do").click()
    expect(page.get_by_test_id("lesson")).to_be_visible()
    assert serious_faults(page) == []

    root.evaluate("root => root.append(document.createElement('button'))")
    assert serious_faults(page)


def test_with_reduced_motion_the_whole_run_is_shown_and_nothing_plays(page, tmp_path):
    page.emulate_media(reduced_motion="reduce")
    root = visit_offline(page, ROSENBROCK, tmp_path)
    assert root.get_attribute("data-step") == root.get_attribute("data-steps") != "0"
    assert root.get_attribute("data-playing") == "false"


def touch(page, *moments):
    """Put fingers down at the first places, move them through the others, and lift them."""
    screen = page.context.new_cdp_session(page)
    for kind, places in zip(["Start", *["Move"] * (len(moments) - 1), "End"], [*moments, []], strict=True):
        points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(places)]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})


def test_a_phone_with_safari_16s_features_shows_the_picture_play_and_sigma_and_works_by_touch(open_page, server):
    page = open_page(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True, **MOVING)
    page.add_init_script(WITHOUT_NEWER_FEATURES)
    root = visit(page, server)
    assert page.evaluate("document.body.checkVisibility ?? CanvasRenderingContext2D.prototype.reset") is None
    for name in ("map", "play", "slider-sigma"):
        expect(page.get_by_test_id(name)).to_be_in_viewport(ratio=1)
    expect(root).to_have_attribute("data-step", re.compile("^[1-9]"))
    assert painted(page.get_by_test_id("map"), VERMILION) > 100

    touch(page, *([spot(slider(page, "sigma"), part)] for part in (0.15, 0.3, 0.5)))
    assert settled(page, "sigma=0.4").shared.sigma > 0.4
    page.get_by_test_id("map").tap()
    expect(root).not_to_have_attribute("data-start", "-2 1")
    start, before, (x, y) = root.get_attribute("data-start"), window(page), spot(page.get_by_test_id("map"))
    touch(page, *([(x - gap, y + 60), (x + gap, y + 60)] for gap in (30, 60, 90)))
    expect(root).not_to_have_attribute("data-window", " ".join(map(str, before)))
    page.wait_for_function("() => new Promise(requestAnimationFrame)")
    assert window(page)[1] - window(page)[0] == pytest.approx((before[1] - before[0]) / 3, rel=0.05)
    assert root.get_attribute("data-start") == start

    type_into(page, FORMULA, "x^4 + y^2")
    settled(page, "x^4")
    page.set_viewport_size({"width": 375, "height": 740})
    for tab in ("Run", "This step", "Theory"):
        page.get_by_role("tab", name=tab).tap()
        expect(page.get_by_role("tabpanel", name=tab)).to_be_visible()
        boxes = page.evaluate(SHOWN_BOXES, f"{OURS} :is(.hc-plot, button:not([data-testid=start]), select)")
        assert boxes and all(0 <= box["left"] < box["right"] <= 375 for box in boxes), boxes
    assert page.get_by_test_id("map").bounding_box()["width"] > 300
    root.get_by_text("Save", exact=True).tap()
    assert download(page, "(PNG)").path().stat().st_size > 10_000
    root.get_by_role("button", name="Present").tap()
    expect(root.get_by_role("button", name="Leave")).to_be_in_viewport()
    root.get_by_role("button", name="Leave").tap()
    page.get_by_role("button", name="Settings").tap()
    expect(page.get_by_role("combobox", name="Line search")).to_be_visible()
    page.goto(server + "/learn")
    expect(page.get_by_text("What is proved").first).to_be_visible()
