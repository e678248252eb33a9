"""The Learn page: lessons, ours and a lecturer's."""

import re
from pathlib import Path

from playwright.sync_api import expect

from hcdhz.lessons.course import NAMES, lesson
from hcdhz.scene.link import to_link
from tests.browser.explore import MOVING, download, player, settled, visit

SAMPLE = Path(__file__).parents[1] / "data" / "lesson-v1.toml"


def press(page, name):
    page.get_by_role("button", name=re.compile(rf"{name}$")).click()


def test_a_lesson_waits_for_the_prediction_then_plays_and_opens_on_explore(page, server):
    page.emulate_media(**MOVING)
    first, second, third = lesson("zigzag").stages
    page.goto(server + "/learn")
    page.get_by_text(lesson("zigzag").title).click()
    expect(page.get_by_test_id("lesson")).to_contain_text(first.question)
    press(page, "Next")
    expect(player(page)).to_have_attribute("data-link", to_link(second.scene))
    expect(player(page).locator(".hc-count")).to_have_text("Step 0")
    expect(page.get_by_text(second.answer)).to_be_hidden()

    page.keyboard.press("PageDown")
    expect(player(page).locator(".hc-count")).to_have_text("Step 1")
    player(page).get_by_role("button", name="Last step").click()
    expect(player(page).locator(".hc-count")).to_contain_text(" of ")
    page.get_by_text("Answer", exact=True).click()
    expect(page.get_by_text(second.answer)).to_be_visible()
    press(page, "Next")
    expect(page.get_by_test_id("lesson")).to_contain_text(third.question)
    expect(page.get_by_text(third.answer)).to_be_hidden()
    press(page, "Next lesson")
    expect(page).to_have_url(re.compile(f"lesson={NAMES[1]}.1"))
    page.get_by_role("button", name="More").click()
    press(page, "Open on Explore")
    expect(page).not_to_have_url(re.compile("learn"))
    assert settled(page, "search=exact") == lesson(NAMES[1]).stages[0].scene


def test_a_numbered_link_opens_its_stage_with_its_sliders_and_changes_can_be_undone(page, server):
    stage = lesson("minima").stages[1]
    visit(page, server + "/learn?lesson=7.2&x0=1,2,3")
    expect(page.get_by_role("alert").filter(has_text="Left out x0=1,2,3")).to_contain_text("Start")
    expect(player(page)).to_have_attribute("data-link", to_link(stage.scene))
    expect(page.get_by_test_id("slider-sigma")).to_have_count(0)
    page.get_by_test_id("slider-restart").press("End")
    expect(page).to_have_url(re.compile("lesson=minima.2.*restart=off"))
    page.get_by_test_id("map").click()
    expect(page).not_to_have_url(re.compile("x0=0,-2.5"))
    page.reload()
    expect(page.get_by_test_id("lesson")).to_contain_text(stage.question)
    press(page, "Reset")
    assert settled(page, "x0=0,-2.5") == stage.scene


def test_the_lesson_on_profiles_opens_on_a_profile_that_follows_its_controls(page, server):
    page.goto(server + "/learn?lesson=profiles.2")
    expect(page.locator(".js-plotly-plot .scatterlayer .trace").first).to_be_attached()
    page.get_by_label("all methods").click()
    expect(page).not_to_have_url(re.compile("restart=off"))


def test_a_lecturers_lesson_opens_its_text_stays_text_and_it_can_be_taken_home(page, server, tmp_path):
    page.goto(server + "/learn")
    chooser = page.get_by_label("Open your own lesson")
    chooser.set_input_files({"name": "bad.toml", "mimeType": "text/plain", "buffer": b"title ="})
    expect(page.get_by_role("alert")).to_contain_text("not valid TOML")
    chooser.set_input_files(SAMPLE)
    for place in ("served", "at home"):
        expect(page.get_by_test_id("lesson")).to_contain_text("<img src=x> **Not bold.**")
        expect(page.get_by_role("heading", name="<b>bowls</b>")).to_be_visible()
        expect(page.get_by_test_id("scoreboard")).to_contain_text("SD")
        if place == "served":
            page.get_by_role("button", name="More").click()
            download(page, "Take home").save_as(tmp_path / "lesson.html")
            page.goto((tmp_path / "lesson.html").as_uri())
    press(page, "Next")
    expect(page.get_by_test_id("lesson")).to_contain_text("Look inside a step.")
