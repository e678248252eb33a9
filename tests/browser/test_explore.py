"""The Explore page's inputs: formulas, sliders, links and files."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from hcdhz.figures.style import VERMILION
from hcdhz.scene.file import from_file
from hcdhz.scene.link import from_link
from tests.browser.explore import (
    FORMULA,
    MOVING,
    ROSENBROCK,
    VALLEY,
    download,
    expect_iterations,
    go_to,
    iterations,
    painted,
    player,
    scores,
    settled,
    slider,
    type_into,
    visit,
)
from tests.browser.still import spot

DATA = Path(__file__).parents[1] / "data"


def test_the_first_screen_shows_it_all_and_plays(page, server):
    page.emulate_media(**MOVING)
    visit(page, server)
    expect(player(page)).to_have_attribute("data-playing", "true")
    expect(player(page)).to_have_attribute("data-step", re.compile("^[1-9]"))
    go_to(page, 1)
    wanted = [page.get_by_test_id(name) for name in ("map", "scoreboard", "theta", "progress", "play", "sentence")]
    wanted += [page.get_by_role("textbox", name=FORMULA), page.get_by_test_id("echo").locator(".katex")]
    for element in [*wanted, *(slider(page, key) for key in ("sigma", "delta", "restart"))]:
        expect(element).to_be_in_viewport(ratio=0.99)
    picture = page.get_by_test_id("map").bounding_box()
    assert picture["width"] * picture["height"] > 1366 * 768 / 3
    expect(page.locator(".hc-above path")).to_have_count(9)  # three methods over three sliders


def test_a_typed_formula_is_echoed_and_solved_and_a_bad_one_loses_nothing(page, server):
    visit(page, server + ROSENBROCK)
    type_into(page, FORMULA, "x^4 + xy + 2y²")
    settled(page, "xy")
    counts = iterations("x^4 + x*y + 2*y^2", [-1.2, 1])
    expect_iterations(page, counts)
    page.get_by_text("∇f", exact=True).click()
    expect(page.get_by_test_id("gradient").locator("annotation")).to_contain_text(re.compile(r"4 ?x\^\{3\}"))

    box = type_into(page, FORMULA, "x + sine(y)")
    expect(page.get_by_role("alert")).to_contain_text(re.compile('"sine" at column 5.*"sin"'))
    expect(box).to_have_value("x + sine(y)")
    expect(player(page)).to_have_attribute("data-steps", str(max(counts)))

    slider(page, "sigma").press("ArrowRight")
    assert settled(page, "sigma=0.11").formula == "x^4 + xy + 2y²"
    expect(box).to_have_value("x + sine(y)")

    type_into(page, FORMULA, "x^4 - x")
    expect(player(page)).to_contain_text("does not fit n = 1")
    expect_iterations(page, iterations("x^4 - x", [-1.2], sigma=0.11))


def test_a_formula_is_read_as_it_is_typed_and_undo_covers_the_whole_scene(page, server):
    root = visit(page, server + "/?f=x^2+y^2&x0=3,4")
    slider(page, "sigma").press("End")
    settled(page, "sigma=0.99")
    box = page.get_by_role("textbox", name=FORMULA)
    box.press("Home")
    box.press_sequentially("cosh(x")
    expect(page.get_by_test_id("refusal")).not_to_be_empty()
    page.wait_for_timeout(600)  # the pause in which the session is told
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(root).to_have_attribute("data-link", re.compile(r"f=x\^2"))
    page.keyboard.type("-1)+")
    expect(page.get_by_test_id("echo")).to_contain_text("cosh")
    assert settled(page, "cosh").x0 == "3,4"
    assert box.evaluate("box => [box.value, box.selectionStart]") == ["cosh(x-1)+x^2+y^2", 10]

    root.get_by_role("button", name="Undo").click()
    expect(box).to_have_value("x^2+y^2")
    page.keyboard.press("Control+z")
    settled(page, "sigma=0.1&")
    for _ in range(2):
        root.get_by_role("button", name="Redo").click()
    assert settled(page, "cosh").shared.sigma == 0.99


def test_a_moving_constant_redraws_the_runs_and_the_contours_before_release(page, server):
    root = visit(page, server + "/?f=a=100;a(y-x^2)^2+(1-x)^2&x0=-1.2,1", step=3)
    contours = page.get_by_test_id("map").locator("canvas").first
    before = contours.evaluate("canvas => canvas.toDataURL()")
    x, y = spot(slider(page, "constant-a"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 70, y)
    value = slider(page, "constant-a").get_attribute("aria-valuetext")
    expect_iterations(page, iterations(f"{value}(y-x^2)^2+(1-x)^2", [-1.2, 1]))
    assert contours.evaluate("canvas => canvas.toDataURL()") != before
    assert from_link(page.url)[0].objective().constants == {"a": 100}
    place = slider(page, "constant-a").input_value()
    page.mouse.up()
    assert settled(page, f"{value};").objective().constants == {"a": float(value)}
    assert (slider(page, "constant-a").input_value(), root.get_attribute("data-step")) == (place, "3")


def test_each_slider_changes_the_runs_and_reset_restores_the_papers(page, server):
    visit(page, server + ROSENBROCK)
    formula, options = VALLEY, {}
    for name, key, fragment, option in [
        ("sigma", "End", "sigma=0.99", {"sigma": 0.99}),
        ("delta", "End", "delta=0.5", {"delta": 0.5}),
        ("restart", "ArrowLeft", "restart=0.15", {"restart": 0.15}),
    ]:
        slider(page, name).press(key)
        settled(page, fragment)
        options |= option
        expect_iterations(page, iterations(formula, [-1.2, 1], **options))
    page.get_by_role("button", name="The paper's Restart").click()
    settled(page, "delta=0.5&restart=0.2")
    page.get_by_role("button", name="Settings").click()
    page.get_by_role("button", name="Reset to the paper").click()
    settled(page, "sigma=0.1&delta=0.0001&restart=0.2")
    page.keyboard.press("Escape")
    page.get_by_text("HCDHZ only").click()
    settled(page, "method=HZ;restart=off")
    expect(scores(page, "Restarts")).to_have_text([re.compile("^[1-9]"), "0", "0"])
    slider(page, "restart").press("End")
    settled(page, "&restart=off")
    expect_iterations(page, iterations(formula, [-1.2, 1], restart=None))


def test_delta_stays_below_sigma_and_the_reason_is_given(page, server):
    visit(page, server + ROSENBROCK)
    slider(page, "delta").press("End")
    expect(page.get_by_role("alert")).to_contain_text("0 < δ < σ < 1")
    assert settled(page, "delta=0.05").shared.sigma == 0.1
    box = type_into(page, "δ decrease, typed", "0.456")
    expect(page.get_by_role("alert")).to_contain_text("δ is still 0.05")
    expect(box).to_have_value("0.456")
    type_into(page, "σ curvature, typed", "0.789")
    box.press("Enter")
    settled(page, "sigma=0.789&delta=0.456")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_presets_examples_and_constants(page, server):
    visit(page, server)
    page.get_by_role("combobox", name="Preset").select_option("Stretched bowl")
    settled(page, "x0=4,%201")
    slider(page, "constant-a").press("ArrowRight")
    assert settled(page, "a%20=%2011").objective()([1, 1]) == 12
    expect(page.get_by_role("textbox", name=FORMULA)).to_have_value("a = 11\nx^2 + a y^2")

    page.get_by_text("Help", exact=True).click()
    page.get_by_role("button", name="One variable").click()
    assert settled(page, "x^4").objective().n == 1


def test_many_variables_get_a_plane_of_choice(page, server):
    visit(page, server + "/?f=sum(i x[i]^2+x[i]^4,i=1..n)&n=100000&x0=i/n&maxiter=8&seconds=60")
    expect(player(page)).to_contain_text(re.compile(r"100,000 dimensions: the plane holds [\d–]+% .* end point"))
    go_to(page, 3)
    assert painted(page.get_by_test_id("coordinates"), VERMILION) > 100
    type_into(page, "n", "7")
    settled(page, "n=7")
    page.get_by_role("button", name="Settings").click()
    page.get_by_text("two coordinates").click()
    page.get_by_role("spinbutton", name="Up").fill("7")
    page.keyboard.press("Enter")
    settled(page, "plane=1,7")
    expect(player(page)).to_have_attribute("data-start", f"{1 / 7} 1")


def test_the_address_holds_the_scene_across_a_reload_and_a_change_of_page(page, server):
    link = (DATA / "link-v1.txt").read_text(encoding="utf-8").strip()
    visit(page, server + "/" + link)
    slider(page, "sigma").press("ArrowRight")
    scene = settled(page, "sigma=0.41")
    assert scene == from_link(link.replace("sigma=0.4", "sigma=0.41"))[0]
    page.get_by_role("link", name="Learn").click()
    expect(page).to_have_url(re.compile(r"/learn\?.*sigma=0\.41"))
    page.reload()
    page.get_by_role("link", name="Explore").click()
    assert settled(page, "sigma=0.41") == scene


def test_leaving_a_page_in_the_middle_of_a_run_keeps_the_settings(page, server):
    page.goto(server + "/?f=sum(i^2 x[i]^2,i=1..n)&n=100000&sigma=0.3&seconds=60")
    expect(page.get_by_text(re.compile("Running HCDHZ, step"))).to_be_visible()
    page.get_by_role("link", name="Profiles").click()
    expect(page.get_by_test_id("profile")).to_be_visible()
    slider(page, "sigma").press("ArrowRight")
    expect(page).to_have_url(re.compile(r"sigma=0\.31&delta=0\.0001&restart=0\.2&"))


def test_a_link_with_bad_values_keeps_the_rest_and_its_text_stays_text(page, server):
    markup = "<img src=http://example.invalid/a>![a](http://example.invalid/b) www.example.invalid :smile: $x$ a->b"
    visit(page, f"{server}/?f=x^2+sine(y)&x0=3,4&sigma={markup}&restart=0.5")
    notice = page.get_by_role("alert").filter(has_text="not a number")
    assert markup in notice.inner_text().replace("\u2060", "")
    expect(notice.locator("a, img, .katex")).to_have_count(0)
    expect(page.get_by_role("textbox", name=FORMULA)).to_have_value("x^2+sine(y)")
    assert settled(page, "restart=0.5").x0 == "3,4"


def test_the_scene_and_the_trace_download_and_a_scene_file_opens(page, server):
    visit(page, server + ROSENBROCK + "&sigma=0.3")
    page.get_by_role("button", name="Share").click()
    assert from_file(download(page, "Save the scene").path().read_bytes()) == (settled(page, "sigma=0.3"), [])
    rows = download(page, "Trace (CSV)").path().read_text(encoding="utf-8").splitlines()
    assert len(rows) == 4 + sum(iterations(VALLEY, [-1.2, 1], sigma=0.3))

    chooser = page.get_by_label("Open a scene")
    chooser.set_input_files({"name": "broken.json", "mimeType": "application/json", "buffer": b"{"})
    expect(page.get_by_text("broken.json was not opened")).to_be_visible()
    chooser.set_input_files(DATA / "scene-v1.json")
    assert settled(page, "jitter=3") == from_file((DATA / "scene-v1.json").read_bytes())[0]


def test_a_matrix_and_its_echo_fit_and_share_offers_the_file_for_a_long_formula(page, server):
    visit(page, server)
    box, echo = page.get_by_role("textbox", name=FORMULA), page.get_by_test_id("echo")
    box.fill("A = [4 1 0\n     1 3 1\n     0 1 2]\nb = [1; 2; 3]\n1/2 x^T A x - b^T x")
    assert settled(page, "x^T").objective().n == 3
    for element in (box, echo):
        assert element.evaluate("element => element.scrollHeight - element.clientHeight") <= 2
        assert element.evaluate("element => element.scrollWidth - element.clientWidth") <= 2
    expect(echo.locator(".mtable").first).to_be_visible()
    expect(page.get_by_test_id("play")).to_be_in_viewport(ratio=1)

    formula = f"t = {[k / 7 for k in range(500)]}\nsum((t - x)^2)"
    type_into(page, FORMULA, formula)
    settled(page, "sum(")
    page.get_by_role("button", name="Share").click()
    expect(page.get_by_text("a link would be too long")).to_be_visible()
    assert from_file(download(page, "Save the scene").path().read_bytes())[0].formula == formula


@pytest.mark.parametrize(
    ("path", "words"),
    [("profiles", "Restart threshold"), ("maps", "Click to open"), ("learn", "What is proved")],
)
def test_a_cold_deep_link_opens_its_page_with_the_navigation(page, server, path, words):
    page.goto(f"{server}/{path}?sigma=0.25")
    expect(page.get_by_text(words).first).to_be_visible()
    expect(page.get_by_role("link", name="Explore")).to_be_visible()
    expect(page).to_have_url(re.compile(rf"/{path}\?(map=\w+&zoom=[^&]+&)?f=.*sigma=0\.25"))
