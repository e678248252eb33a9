"""Driving Explore as a user does, and reading what it shows."""

import re
from contextlib import suppress

from playwright.sync_api import Error, expect

import hcdhz
from hcdhz.player.take_home.page import take_home_page
from hcdhz.scene import Scene
from hcdhz.scene.link import from_link

VALLEY = "100(y-x^2)^2+(1-x)^2"
ROSENBROCK = f"/?f={VALLEY}&x0=-1.2,1"
FORMULA = "Formula to minimise"
MOVING = {"reduced_motion": "no-preference"}  # as most users have it, and unlike the tests' pages


def iterations(formula, x0, **options):
    return [hcdhz.minimize(formula, x0, method=method, compiled=True, **options).nit for method in Scene().names]


def until(page, condition, argument=None):
    """For the commonest waits. Each poll of `expect` that fails describes the whole page, which costs far more."""
    page.wait_for_function(condition, arg=argument, polling=25)


def visit(page, url, step=None):
    page.goto(url)
    until(page, "() => /\\d/.test(document.querySelector('[data-testid=player]')?.dataset.steps)")
    if step is not None:
        go_to(page, step)
    return player(page)


def visit_offline(page, link, folder, step=None):
    """The same instrument on a small take-home page, which opens in a fraction of Streamlit's time."""
    scene, complaints = from_link(link)
    assert not complaints
    file = folder / f"{hash(scene)}.html"
    file.write_text(take_home_page(scene, most_bytes=600_000), encoding="utf-8")
    return visit(page, file.as_uri(), step)


def player(page):
    return page.get_by_test_id("player")


def go_to(page, step):
    page.get_by_label("Step", exact=True).fill(str(step))
    expect(player(page)).to_have_attribute("data-step", str(step))


def settled(page, fragment):
    """The scene, once the player and the address bar both hold this part of a link."""
    links = "[document.querySelector('[data-testid=player]')?.dataset.link, location.href]"
    with suppress(Error):  # what follows says what is wrong
        until(page, f"part => {links}.every(link => link?.includes(part))", fragment)
    assert fragment in player(page).get_attribute("data-link")
    assert fragment in page.url
    return from_link(page.url)[0]


def type_into(page, label, text):
    box = page.get_by_role("textbox", name=label, exact=True)
    box.fill(text)
    box.press("Control+Enter" if label.startswith("Formula") else "Enter")
    return box


def slider(page, key):
    return page.get_by_test_id(f"slider-{key}")


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    expect(page.get_by_role("tab", name=name)).to_have_attribute("aria-selected", "true")


def scores(page, heading):
    """A column of the scoreboard."""
    board = page.get_by_test_id("scoreboard")
    return board.locator(f"td:nth-child({board.locator('thead th').all_text_contents().index(heading) + 1})")


def expect_iterations(page, counts):
    expect(scores(page, "Steps")).to_have_text([f"{count:,}" for count in counts])


def window(page):
    return [float(edge) for edge in player(page).get_attribute("data-window").split()]


def numbers(text):
    return [float(found) for found in re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", text.replace("−", "-"))]


def painted(locator, colour):
    """How many pixels of a plot's canvases have this colour."""
    return locator.evaluate(
        """(plot, [r, g, b]) => [...plot.querySelectorAll("canvas")].reduce((count, canvas) => {
            const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
            for (let i = 0; i < data.length; i += 4)
              count += data[i + 3] > 30 && Math.hypot(data[i] - r, data[i + 1] - g, data[i + 2] - b) < 25;
            return count;
        }, 0)""",
        list(bytes.fromhex(colour[1:])),
    )


def download(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    return started.value
