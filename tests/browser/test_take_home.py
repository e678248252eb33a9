"""The take-home page, with no server and no network."""

import re

from playwright.sync_api import expect

from hcdhz.cli import main
from hcdhz.player.cue import Cue
from hcdhz.player.take_home.page import MOST_BYTES, Still, lesson_page
from hcdhz.scene import Scene
from tests.browser.explore import (
    ROSENBROCK,
    VALLEY,
    download,
    expect_iterations,
    go_to,
    iterations,
    open_tab,
    slider,
    type_into,
    visit,
)
from tests.scenes import scene_of


def test_it_plays_and_slides_offline_from_the_button_and_from_the_command(open_page, server, tmp_path):
    page = open_page(reduced_motion="reduce")
    visit(page, server + ROSENBROCK + "&sigma=0.123&method=HCDHZ", step=7)
    sentence = page.get_by_test_id("sentence").inner_text()
    page.get_by_role("button", name="Share").click()
    download(page, "Take-home page").save_as(tmp_path / "button.html")
    main(["export", page.url, str(tmp_path / "command.html")])
    assert (tmp_path / "button.html").read_text("utf-8") == (tmp_path / "command.html").read_text("utf-8")
    assert (tmp_path / "button.html").stat().st_size < MOST_BYTES

    home = open_page(offline=True)
    requests = []
    home.on("request", lambda request: requests.append(request.url))
    root = visit(home, (tmp_path / "command.html").as_uri())
    expect(root).to_have_attribute("data-step", re.compile("^[1-9]"))
    expect(home.get_by_test_id("echo").locator(".katex")).to_be_visible()
    go_to(home, 7)
    open_tab(home, "This step")
    root.get_by_role("button", name="Follow").click()
    expect(home.get_by_test_id("step-view")).to_contain_text("Shaded")
    assert home.get_by_test_id("sentence").inner_text() == sentence

    expect(home.get_by_test_id("grid-note")).to_contain_text("sliders snap")
    slider(home, "sigma").press("End")
    slider(home, "restart").press("End")
    sigma = float(slider(home, "sigma").get_attribute("aria-valuetext"))
    assert sigma > 0.8
    expect_iterations(home, iterations(VALLEY, [-1.2, 1], sigma=sigma, restart=None)[:1])
    type_into(home, "σ curvature, typed", "0.1231")
    expect(root.get_by_role("alert")).to_contain_text("holds no run at 0.1231")
    expect(root).to_have_attribute("data-sigma", "0.123")
    assert len(requests) == 1


def test_a_lesson_is_one_file_with_each_stages_own_sliders(open_page, tmp_path):
    bowl = scene_of("a = 10; x^2 + a y^2", "4, 1", methods=("SD",))
    stages = [
        (bowl, Cue("Bowls", 0, 3, "A <b>bowl</b>.", "How many steps?", "Many.", sliders=("a",))),
        (
            [Still("A profile", '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 4"/>', ["<b>Level.</b>"])],
            Cue("Bowls", 1, 3, "A study."),
        ),
        (Scene(), Cue("Bowls", 2, 3, "A valley.", tab="step")),
    ]
    (tmp_path / "lesson.html").write_text(lesson_page(stages), encoding="utf-8")
    page = open_page(offline=True)
    root = visit(page, (tmp_path / "lesson.html").as_uri())
    expect(root).to_contain_text("A <b>bowl</b>.")
    expect(page.get_by_test_id("scoreboard").locator("td")).to_have_text(["?"] * 5)
    expect(slider(page, "sigma")).to_have_count(0)
    root.get_by_role("button", name="Run it and see").click()
    expect(root).to_have_attribute("data-playing", "true")
    root.press("End")
    type_into(page, "Constant a, typed", "1")
    expect_iterations(page, [1])  # on a circle, −g points at the centre

    root.get_by_role("button", name="Next", exact=True).click()
    expect(page.get_by_test_id("grid-note")).to_contain_text("runs a study")
    expect(page.get_by_role("img", name="A profile")).to_be_in_viewport()
    expect(page.get_by_text("<b>Level.</b>")).to_be_visible()
    expect(page.get_by_test_id("map")).to_be_hidden()
    root.get_by_role("button", name="Next", exact=True).click()
    expect(page.get_by_test_id("step-view")).to_contain_text("Shaded")
    expect_iterations(page, iterations(VALLEY, [-1.2, 1]))


def test_a_projector_cuts_nothing_and_a_phone_shows_what_a_stage_asks_about(page, tmp_path):
    rows = scene_of(methods=("HCDHZ", "HZ", "CD", "FR", "PRP", "DY", "HS", "LS"), maxiter=5)
    long = scene_of(" + ".join(f"sqrt({k} + (x - {k})^2 + y^2/{k})" for k in range(2, 16)), maxiter=5)
    stages = [
        (scene, Cue("T", k, 2, "Words.", tab="step", starts=("", "2, 1"))) for k, scene in enumerate([rows, long])
    ]
    (tmp_path / "lesson.html").write_text(lesson_page(stages), encoding="utf-8")
    page.set_viewport_size({"width": 390, "height": 664})
    root = visit(page, (tmp_path / "lesson.html").as_uri())
    expect(page.get_by_test_id("search")).to_be_in_viewport(ratio=1)
    page.set_viewport_size({"width": 1280, "height": 720})
    root.get_by_role("button", name="Present").click()
    is_whole = "part => part.scrollHeight <= part.clientHeight + 2 && part.scrollWidth <= part.clientWidth + 2"
    page.wait_for_function(is_whole, arg=page.get_by_role("tabpanel", name="This step").element_handle())
    root.get_by_role("button", name="Next", exact=True).click()
    expect(page.get_by_test_id("echo").locator(".sqrt")).to_have_count(14)
    page.wait_for_function(is_whole, arg=page.get_by_test_id("echo").element_handle())
    root.get_by_role("radio", name="2, 1").check()
    expect(root).to_have_attribute("data-start", "2 1")
