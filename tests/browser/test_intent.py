"""Only a deliberate act changes the scene, and a clicker works after any."""

from playwright.sync_api import expect

from tests.browser.explore import FORMULA, MOVING, ROSENBROCK, player, settled, slider, type_into, visit
from tests.browser.still import spot


def test_a_click_that_closes_anything_does_not_move_the_start_and_the_next_does(page, server):
    page.emulate_media(**MOVING)
    visit(page, server + ROSENBROCK)
    picture, start = page.get_by_test_id("map"), page.get_by_role("textbox", name="Start", exact=True)
    panels = page.locator("[role=dialog]:visible, .hc-menu[open], .hc-row-panel:visible")
    openers = page.locator(":is(.hc-header [aria-haspopup], .hc-menu > summary, .hc-add):visible").all()
    assert len(openers) >= 6
    for opener in openers:
        opener.click()
        expect(panels).to_have_count(1)
        page.mouse.click(*spot(picture, 0.12, 0.85))
        expect(panels).to_have_count(0)
    type_into(page, "σ curvature, typed", "0.3")
    assert settled(page, "sigma=0.3").x0 == "-1.2,1"
    page.mouse.click(*spot(picture, 0.12, 0.85))
    expect(start).not_to_have_value("-1.2,1")


def test_a_finger_that_scrolls_from_a_slider_leaves_it_and_one_that_slides_sets_it(open_page, server):
    page = open_page(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    visit(page, server + ROSENBROCK)
    session = page.context.new_cdp_session(page)

    def swipe(key, start, across, down):
        slider(page, key).scroll_into_view_if_needed()
        x, y = spot(slider(page, key), start)
        for step in range(9):
            point = {"x": x + across * step / 8, "y": y + down * step / 8}
            session.send(
                "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [point]}
            )
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        return spot(slider(page, key))[1] - y

    assert swipe("sigma", 0.7, 8, -100) < -30
    swipe("sigma", 0.9, -8, 100)
    swipe("restart", 0.8, 150, 4)
    assert settled(page, "restart=off").shared.sigma == 0.1
    expect(slider(page, "sigma")).to_have_attribute("aria-valuetext", "0.1")


def test_every_kind_of_clicker_works_after_saving_typing_and_a_button(page, server):
    visit(page, server + ROSENBROCK, step=1)

    def clicks():
        for key, step in (("Home", 0), ("PageDown", 1), ("ArrowRight", 2), ("PageUp", 1)):
            page.keyboard.press(key)
            expect(player(page)).to_have_attribute("data-step", str(step))

    page.get_by_text("Save", exact=True).press("Enter")
    with page.expect_download():
        page.get_by_role("button", name="Picture (SVG)").press("Enter")
    clicks()
    page.get_by_role("button", name="Present").press("Enter")
    clicks()
    type_into(page, "σ curvature, typed", "0,6")
    type_into(page, "δ decrease, typed", "1/2")
    settled(page, "sigma=0.6&delta=0.5")
    clicks()
    page.get_by_role("button", name="The paper's σ").click()
    expect(page.get_by_text("So δ went back to 0.0001 too.")).to_be_visible()
    settled(page, "sigma=0.1&delta=0.0001")
    clicks()


def test_undo_shows_a_mistyped_formula_over_the_scene_that_it_stood_over(page, server):
    visit(page, server + ROSENBROCK)
    box = type_into(page, FORMULA, "x^2 + sine(y)")
    expect(page.get_by_role("alert").filter(has_text="sine")).to_be_visible()
    expect(page.get_by_role("button", name="Undo")).to_be_enabled()
    before = player(page).get_attribute("data-link")
    type_into(page, FORMULA, "x^4 + y^2")
    settled(page, "x^4")
    page.get_by_role("button", name="Undo").click()
    expect(box).to_have_value("x^2 + sine(y)")
    expect(player(page)).to_have_attribute("data-link", before)
