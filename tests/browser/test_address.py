"""The address holds what is on screen: after changes at random, it and Share's link open the same screen."""

import random
import re
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from hcdhz.lessons.course import lesson
from tests.browser.explore import FORMULA, ROSENBROCK, player, settled, type_into, visit
from tests.browser.still import spot, still_box

TABLE = "problem,A,B,C,D\n" + "".join(f"p{k},{k + 5},{9999 if k % 4 else k + 1},{2 * k + 3},7\n" for k in range(12))
# What can be read on a page, less what tells of time: a run's progress and the player's cursor.
SCREEN = """() => {
  const all = (selector, read) => [...document.querySelectorAll(selector)].map(read);
  const told = "[data-testid=verdict], [data-testid=sheet] svg, [data-testid=scoreboard], [data-testid=lesson]";
  const chosen = "[aria-selected=true], [aria-checked=true], [aria-current=true], .hc-whose";
  const drawn = ({ data, layout }) => [data?.map(({ visible, x, y }) => [visible, x, y]), layout?.xaxis.range];
  return JSON.stringify([
    all(`${told}, ${chosen}, .st-key-profiles_league_verdict, .st-key-notices`, (each) => each.textContent),
    all("[data-testid=stMain] :is(input[type=text], textarea):not([hidden] *)", (box) => box.value),
    all("[data-testid=sheet] image", (image) => image.outerHTML),
    all(".study-plot-area", drawn),
  ]);
}"""
AT_REST = """() => document.querySelector("[data-test-script-state=notRunning]") && document.querySelector(
  "[data-testid=player][data-steps], [data-testid=maps][data-state=finished], [data-complete=true]"
)"""


@pytest.fixture
def luck():
    return random.Random(20)


def at_rest(page):
    page.wait_for_function(AT_REST, polling=25, timeout=120_000)


def in_any_order(page, luck, *acts):
    """Each must show in the address."""
    for act in luck.sample(acts, len(acts)):
        at_rest(page)
        before = page.url
        act()
        expect(page).not_to_have_url(before)


def screen(page):
    at_rest(page)
    return page.evaluate(SCREEN)


def reopens_the_same(page, other, shares=True):
    at_rest(page)
    if shares:
        with opened(page, "Share"):
            link = page.get_by_test_id("link")
            expect(link).to_have_text(page.url)
    other.goto(page.url)
    deadline = time.monotonic() + 30
    while screen(other) != screen(page) and time.monotonic() < deadline:
        page.wait_for_timeout(200)
    assert screen(other) == screen(page)
    assert other.url == page.url


@contextmanager
def opened(page, popover):
    page.get_by_role("button", name=popover).click()
    yield (body := page.get_by_role("dialog"))
    page.keyboard.press("Escape")
    expect(body).to_be_hidden()


def press(page, name, within=""):
    if not within:
        return page.get_by_text(name, exact=True).click()
    with opened(page, within) as body:
        before = page.url
        body.get_by_text(name, exact=True).click()
        return expect(page).not_to_have_url(before)


def pick(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option, exact=True).click()


def test_explore(server, open_page, luck):
    page = open_page()
    visit(page, server + ROSENBROCK)
    in_any_order(
        page,
        luck,
        lambda: type_into(page, FORMULA, f"{luck.randint(2, 9)}x^4 + (x - y)^2"),
        lambda: type_into(page, "σ curvature, typed", f"1/{luck.randint(2, 9)}"),
        lambda: page.mouse.click(*spot(page.get_by_test_id("map"), luck.uniform(0.3, 0.7), 0.7)),
        lambda: page.get_by_test_id("method-row").nth(luck.randint(1, 2)).click(),
        lambda: page.get_by_role("tab", name=luck.choice(["This step", "Theory"])).click(),
        lambda: page.get_by_role("button", name="Pin").click(),
    )
    reopens_the_same(page, open_page())


def test_maps_and_the_way_back_from_a_cell(server, open_page, luck):
    page, other = open_page(), open_page()
    sheet = page.get_by_test_id("sheet")
    page.goto(f"{server}/maps?f=(x^2-1)^2+y^2&x0=0.1,1&method=HZ&method=pp/gg;name=a+b")
    expect(page).to_have_url(re.compile("zoom="))
    zoom = page.get_by_role("button", name="Zoom in").click
    in_any_order(page, luck, zoom, lambda: pick(page, "Method", "a+b"), lambda: pick(page, "Count", "by evaluations"))
    reopens_the_same(page, other)

    address, shown = page.url, sheet.text_content()
    page.mouse.click(*spot(sheet.locator("image").first, 0.3, 0.3))
    expect(player(page)).to_be_visible()
    page.go_back()
    expect(sheet).to_have_text(shown)
    expect(page).to_have_url(re.compile(re.escape(address.partition("&x0=")[0])))  # the cell is now the start

    page.get_by_role("combobox", name="Preset").select_option("Himmelblau")
    expect(sheet).to_contain_text(re.compile(r"A\d+%minimum at \(−3\.7.*D\d+%minimum at \(3\.5"))
    press(page, "σ × threshold")
    expect(page.get_by_test_id("maps")).to_have_attribute("data-kind", "restart")
    in_any_order(page, luck, zoom, lambda: type_into(page, "δ decrease, typed", "10^-3"))
    reopens_the_same(page, other)


def test_profiles(server, open_page, luck):
    page = open_page()
    page.goto(f"{server}/profiles?size=2&tag=mgh&budget=50&measure=iterations")

    def add():
        with opened(page, "Solvers"):
            page.get_by_placeholder("HZ; sigma=0.4").fill("PRP+; sigma=0.4; name=a & b")
            page.get_by_role("button", name="Add", exact=True).click()
            expect(page).to_have_url(re.compile("method=PRP"))

    def ask_about():
        with opened(page, "View"):
            pick(page, "Verdict about", "CD")
            expect(page).to_have_url(re.compile("about=CD"))

    in_any_order(
        page,
        luck,
        add,
        ask_about,
        lambda: press(page, "10", within="Problems"),
        lambda: press(page, "evaluations", within="View"),
        lambda: press(page, luck.choice(["Data", "Linear", "Run the axis to the largest ratio"]), within="View"),
        lambda: page.locator(".legendtoggle").nth(1).click(),
    )
    press(page, "League")
    type_into(page, "Enter your own β rule", "(PRP + FR)/2")
    expect(page.locator(".st-key-profiles_league_verdict")).to_contain_text(re.compile(r"^\(PRP \+ FR\)/2 "))
    reopens_the_same(page, open_page())


def test_a_table_keeps_its_corrections_and_its_own_view(server, open_page, luck):
    page, other = open_page(), open_page()
    verdict = page.get_by_test_id("verdict")
    page.goto(f"{server}/profiles?size=2&measure=iterations&method=HZ;name=A&method=CD;name=B&method=FR;name=C&about=B")
    live = screen(page)
    with opened(page, "Your results"):  # and left with Escape
        page.get_by_role("textbox", name="Or paste a table").fill(TABLE)
    expect(verdict).to_contain_text("A against D")
    press(page, "How the table was read")
    still_box(page.get_by_role("combobox", name="Words that mean failure"))

    def mark_failure():
        page.get_by_role("combobox", name="Words that mean failure").fill("9999")
        page.keyboard.press("Enter")

    in_any_order(page, luck, mark_failure, page.locator(".legendtoggle").nth(2).click)
    expect(verdict).to_contain_text("12 against 3")
    reopens_the_same(page, other)
    shown = other.get_by_test_id("verdict").element_handle()
    with opened(other, "Your results"):
        other.get_by_role("textbox", name="Or paste a table").fill("")
    expect(other.get_by_test_id("verdict")).to_contain_text("B against C")
    assert screen(other) == live
    assert shown.evaluate("(verdict) => verdict.isConnected"), "A second profile was made beside the table's."
    assert "table" not in other.url


def test_learn_and_its_history(server, open_page, luck):
    page, stages = open_page(), lesson("minima").stages
    words = page.get_by_test_id("lesson")
    page.goto(f"{server}/learn")
    page.get_by_text(lesson("minima").title).click()
    page.get_by_role("button", name="Next", exact=True).click()
    expect(words).to_contain_text(stages[1].question)
    in_any_order(
        page,
        luck,
        lambda: page.get_by_test_id("slider-restart").press("End"),
        lambda: page.mouse.click(*spot(page.get_by_test_id("map"), luck.uniform(0.3, 0.7), 0.4)),
    )
    reopens_the_same(page, open_page(), shares=False)

    changed = settled(page, "restart=off")
    page.go_back()
    expect(words).to_contain_text(stages[0].question)
    page.go_back()
    expect(page.get_by_role("heading", name="Lessons")).to_be_visible()
    page.go_forward()
    page.go_forward()
    expect(words).to_contain_text(stages[1].question)
    assert settled(page, "restart=off") == changed


def test_a_key_that_cannot_be_used_is_named_and_the_rest_is_kept(server, page):
    page.goto(f"{server}/profiles?size=2&budget=many&zoom=1,2,3,4&table=gone&hide=XY&axis=linear")
    expect(page.locator(".st-key-notices").get_by_role("alert")).to_have_count(4)
    expect(page).to_have_url(re.compile(r"\?size=2&axis=linear&f="))
