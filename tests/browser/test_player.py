"""The player: playing, dragging, zooming, presenting, and what it saves."""

import re
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect

import hcdhz
from hcdhz.figures.style import BLUE, GREEN, VERMILION
from tests.browser.explore import (
    MOVING,
    ROSENBROCK,
    VALLEY,
    download,
    expect_iterations,
    go_to,
    iterations,
    open_tab,
    painted,
    player,
    settled,
    slider,
    type_into,
    visit,
    visit_offline,
    window,
)
from tests.browser.still import spot, still_box


def test_playing_stepping_and_scrubbing_by_mouse_and_keyboard(page, tmp_path):
    page.emulate_media(**MOVING)
    root = visit_offline(page, ROSENBROCK, tmp_path, step=5)
    last = max(iterations(VALLEY, [-1.2, 1]))
    expect(root).to_have_attribute("data-steps", str(last))
    for button, step in [("Next step", 6), ("Previous step", 5), ("Last step", last), ("First step", 0)]:
        root.get_by_role("button", name=button).click()
        expect(root).to_have_attribute("data-step", str(step))
    for key, step in [("ArrowRight", 1), ("PageDown", 2), ("PageUp", 1), ("End", last), ("ArrowLeft", last - 1)]:
        root.press(key)
        expect(root).to_have_attribute("data-step", str(step))

    plot = page.get_by_test_id("theta")
    plot.click(position={"x": (still_box(plot)["width"] + 40) / 2, "y": 80})
    expect(root).to_have_attribute("data-step", re.compile(f"^({last // 2}|{last // 2 + 1})$"))
    root.get_by_label("Speed").select_option("4")
    root.press(" ")
    expect(root).to_have_attribute("data-step", str(last))
    expect(root.get_by_role("button", name="Play", exact=True)).to_be_visible()


def test_paths_that_coincide_all_stay_visible(page, tmp_path):
    visit_offline(page, "?f=x^2+10y^2&x0=4,1&search=exact", tmp_path, step=2)
    expect(player(page)).to_contain_text("on top of each other")
    assert all(painted(page.get_by_test_id("map"), colour) > 150 for colour in (VERMILION, BLUE, GREEN))


def test_the_paths_follow_a_drag_before_release_and_a_click_moves_the_start(page, server):
    root = visit(page, server + ROSENBROCK, step=0)
    page.get_by_test_id("start").hover()
    x, y = spot(page.get_by_test_id("start"))
    page.mouse.down()
    page.mouse.move(x + 150, y + 60)
    expect(root).not_to_have_attribute("data-start", "-1.2 1")
    start = [float(part) for part in root.get_attribute("data-start").split()]
    expect(root).to_have_attribute("data-steps", str(max(iterations(VALLEY, start))))
    assert spot(page.get_by_test_id("start")) == pytest.approx((x + 150, y + 60), abs=1.5)
    assert "x0=-1.2,1" in page.url
    page.mouse.up()
    assert list(settled(page, f"x0={start[0]:g},").start()) == start
    expect_iterations(page, iterations(VALLEY, start))

    still_box(page.get_by_test_id("map"))
    page.get_by_test_id("map").click(position={"x": 680, "y": 90})
    expect(page.get_by_role("textbox", name="Start", exact=True)).to_have_value(re.compile(r"^[01]\.\d+, [\d.]+$"))
    clicked = page.get_by_role("textbox", name="Start", exact=True).input_value()
    settled(page, clicked.replace(" ", "%20"))
    page.get_by_test_id("start").press("ArrowLeft")
    expect(page.get_by_role("textbox", name="Start", exact=True)).not_to_have_value(clicked)


def test_without_the_routes_a_drag_and_a_slider_still_work_on_release(page, server):
    page.route("**/hcdhz/*", lambda route: route.abort())
    root = visit(page, server + ROSENBROCK, step=0)
    page.get_by_test_id("start").drag_to(page.get_by_test_id("map"))
    expect(root).not_to_have_attribute("data-start", "-1.2 1")
    slider(page, "sigma").press("End")
    expect(root).to_have_attribute("data-sigma", "0.99")


def test_zooming_gets_new_contours_and_zoom_and_cursor_outlast_a_change(page, server):
    root = visit(page, server + ROSENBROCK, step=7)
    left, right, bottom, top = window(page)
    box = still_box(page.get_by_test_id("map"))
    assert (right - left) / (box["width"] - 64) == pytest.approx((top - bottom) / (box["height"] - 52), rel=0.01)

    page.get_by_test_id("map").hover()
    with page.expect_response(lambda response: response.url.endswith("/contours") and response.ok):
        page.mouse.wheel(0, -300)
        page.mouse.wheel(0, -300)
    page.mouse.down()
    with page.expect_response(lambda response: response.url.endswith("/contours") and response.ok):
        page.mouse.move(box["x"] + 60, box["y"] + 40)
    page.mouse.up()
    zoomed = window(page)
    assert zoomed[1] - zoomed[0] < (right - left) / 3
    slider(page, "sigma").press("ArrowRight")
    assert settled(page, "sigma=0.11").x0 == "-1.2,1"
    assert (window(page), root.get_attribute("data-step")) == (zoomed, "7")

    root.get_by_role("button", name="Follow").click()
    go_to(page, int(root.get_attribute("data-steps")))
    assert window(page) == pytest.approx([1] * 4, abs=1e-2)


def test_a_run_of_ten_thousand_steps_is_shown_whole(page, server):
    visit(page, server + ROSENBROCK + "&methods=CD&sigma=0.9&restart=off&seconds=60", step=9000)
    expect(page.get_by_test_id("sentence")).to_contain_text("Step 9000:")


def test_the_surface_follows_the_cursor(page, server):
    visit(page, server + ROSENBROCK + "&view=surface", step=6)
    surface = page.get_by_test_id("surface")
    expect(surface).to_have_attribute("data-step", "6", timeout=90_000)
    drawn = surface.evaluate("({ data: [, { x, meta }] }) => x.filter((_, i) => i % meta === 0)")
    assert drawn == list(hcdhz.minimize(VALLEY, [-1.2, 1], compiled=True).trace.x[:7, 0])


def test_a_surface_that_cannot_be_drawn_names_the_cause(page, server):
    page.route("**/plotly.min.js", lambda route: route.abort())
    root = visit(page, server + ROSENBROCK + "&view=surface", step=0)
    expect(page.get_by_test_id("surface")).to_contain_text(re.compile("could not be drawn: .*Plotly"))
    expect(page.get_by_test_id("surface")).not_to_contain_text("WebGL")
    root.get_by_role("button", name="Contours").click()
    expect(page.get_by_test_id("map")).to_be_visible()


def test_presenting_with_live_sliders_a_clicker_and_a_pinned_run(page, server):
    root = visit(page, server + ROSENBROCK + "&methods=SD&maxiter=30", step=3)
    root.get_by_role("button", name="Pin").click()
    expect(page.get_by_test_id("method-row")).to_have_count(2)

    root.get_by_role("button", name="Present").click()
    assert root.bounding_box()["width"] == 1366
    x, y = spot(slider(page, "sigma"))
    page.mouse.move(x, y)
    page.mouse.down()
    expect(root).not_to_have_attribute("data-sigma", "0.1")
    assert "sigma=0.1&" in page.url
    page.mouse.up()
    settled(page, f"sigma={root.get_attribute('data-sigma')}&")
    page.keyboard.press("PageDown")
    expect(root).to_have_attribute("data-step", "4")
    expect(page.get_by_test_id("method-row").last).to_contain_text("SD pinned σ = 0.1")

    picture = page.get_by_test_id("map").bounding_box()
    for tab, opened in [("This step", "search"), ("Theory", "theory")]:
        open_tab(page, tab)
        expect(page.get_by_test_id(opened)).to_be_in_viewport(ratio=0.99)
        assert page.get_by_test_id("map").bounding_box() == picture

    slider(page, "sigma").press("Home")
    slider(page, "delta").press("End")
    expect(root.get_by_role("alert")).to_contain_text("0 < δ < σ < 1")
    page.keyboard.press("Escape")
    expect(root.get_by_role("button", name="Present")).to_be_visible()


def test_a_slider_let_go_where_it_began_leaves_the_picture_live(page, server):
    root = visit(page, server + ROSENBROCK + "&sigma=0.48", step=3)
    root.get_by_role("button", name="Present").click()
    x, y = spot(slider(page, "sigma"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 30, y)
    expect(root).not_to_have_attribute("data-sigma", "0.48")
    page.mouse.move(x, y)
    page.mouse.up()
    root.get_by_role("button", name="Leave").click()
    type_into(page, "Start", "2, 2")
    expect(root).to_have_attribute("data-start", "2 2")


def test_the_picture_saves_as_svg_png_and_video(page, tmp_path):
    page.emulate_media(**MOVING)
    root = visit_offline(page, "?f=x^2+y^4+x y&x0=2,1", tmp_path, step=2)
    saved = {}
    root.get_by_label("Speed").select_option("4")
    for kind in ("SVG", "PNG", "video"):
        root.get_by_text("Save", exact=True).click()
        saved[kind] = download(page, f"({kind})").path()
    drawing = ElementTree.parse(saved["SVG"]).getroot()
    assert {VERMILION, BLUE, GREEN} <= {element.get("stroke") for element in drawing.iter()}
    assert all(words in "".join(drawing.itertext()) for words in ("Step 2:", "x^2+y^4+x y", "strong search"))
    with Image.open(saved["PNG"]) as picture:
        assert picture.size == (1920, 1080)
        assert (213, 94, 0) in {colour for _, colour in picture.convert("RGB").getcolors(10**6)}
    video = saved["video"].read_bytes()
    assert video[4:8] == b"ftyp" or video[:4] == b"\x1aE\xdf\xa3"
    assert len(video) > 10_000
