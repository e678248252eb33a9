"""From the hand to the painted picture, in Chromium, beside the usual way (usual_way.py)."""

import time
from collections.abc import Callable
from functools import partial

from playwright.sync_api import Browser, Page

from benchmarks.harness import launch_browser, serving
from benchmarks.report import Row
from benchmarks.timing import FORMULA, SCREEN, UsualWay, medians, timed, usual_way
from hcdhz.player.assets import plotly_script
from hcdhz.player.take_home.page import take_home_page
from hcdhz.scene.link import from_link

_LINK = f"?f=a=100;{FORMULA.format('a')}&x0=-1.2,1"
_HANDLES = [
    ("A moving slider → every plot painted", "slider-sigma", 0.04),
    ("A moving start → every plot painted", "start", 0.04),
    ("A moving constant → every plot and the contours painted", "slider-constant-a", None),
]
# The player writes these in the call that draws every plot.
_PLAYER = "document.querySelector('[data-testid=player]')"
_FACTS = f"[{_PLAYER}.querySelector('.hc-facts').textContent]"
_ECHO = "[document.querySelector('[data-testid=echo]').dataset.shown]"
_FRAME_RATE = """async () => {
  let frames = 0;
  const began = performance.now();
  for (; performance.now() - began < 2500; frames++) {
    await window.eachFrame?.(frames);
    await new Promise(requestAnimationFrame);
  }
  return (1000 * frames) / (performance.now() - began);
}"""
_RESTYLE = """async () => {
  const { data, layout, _fullData } = document.querySelector(".js-plotly-plot");
  const paths = _fullData.slice(1).map(({ x, y }) => [[...x], [...y]]);
  const plot = document.body.appendChild(document.createElement("div"));
  plot.style.cssText = "position: fixed; inset: 0; width: 600px; z-index: 1000000";
  await Plotly.newPlot(plot, structuredClone(data), { height: layout.height });
  const upTo = (axis, frame) => paths.map((path) => path[axis].slice(0, 1 + (frame % path[axis].length)));
  window.eachFrame = (frame) => Plotly.restyle(plot, { x: upTo(0, frame), y: upTo(1, frame) }, [1, 2, 3]);
}"""


def _onward(number: int) -> int:
    """Pixels, so that each move goes to a value that has not been run."""
    return -7 * number


def measure() -> list[Row]:
    with serving() as app, launch_browser() as browser, usual_way(browser) as peer:
        page = browser.new_page(viewport=SCREEN)
        page.goto(f"{app.url}/{_LINK}")
        page.get_by_role("button", name="Last step").click(timeout=120_000)
        page.locator(".katex").wait_for()
        moving = [
            Row(what, "the usual way, slider → painted", *_moving(page, name, peer), "ms", target)
            for what, name, target in _HANDLES
        ]
        stored, usual = _without_a_server(browser, peer)
        keystroke, formula, usual_formula = medians(partial(_keystroke, page), partial(_retype, page), peer.retype)
        display = page.evaluate(_FRAME_RATE)
        playback, restyle = _frame_rates(page, peer.page)

    typing = "the usual way, formula → painted"
    return [
        *moving,
        Row("A slider on a take-home page, which asks no server", moving[0].beside, stored, usual, "ms"),
        Row("A keystroke → the formula as read", typing, keystroke, usual_formula, "ms", 0.2),
        Row("A new formula → its picture", typing, formula, usual_formula, "ms", 1),
        Row("Playback with the step view open", "the display's rate", playback, display, "frames/s", 0.95, True),
        Row("The same", "Plotly.restyle", playback, restyle, "frames/s"),
    ]


def _moving(page: Page, name: str, peer: UsualWay, offset: Callable[[int], int] = _onward) -> tuple[float, float]:
    """Our time and the peer's. The button stays down."""
    box = page.get_by_test_id(name).bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    time.sleep(0.5)
    ours, usual = medians(
        lambda number: timed(page, _FACTS, "pointermove", lambda: page.mouse.move(x + offset(number), y)), peer.slide
    )
    page.mouse.up()
    time.sleep(0.5)
    return ours, usual


def _without_a_server(browser: Browser, peer: UsualWay) -> tuple[float, float]:
    """What the browser alone takes. The stops are few, so the hand swings between two."""
    with browser.new_page(viewport=SCREEN) as page:
        page.set_content(take_home_page(from_link(_LINK)[0]))
        page.get_by_role("button", name="Last step").click()
        return _moving(page, "slider-sigma", peer, lambda number: 90 * (-1) ** number)


def _keystroke(page: Page, number: int) -> float:
    """It changes the last exponent of a formula that no cache has seen."""
    box = page.get_by_role("textbox", name="Formula to minimise")
    box.fill(FORMULA.format(200 + number).removesuffix("2"))
    time.sleep(0.1)
    milliseconds = timed(page, _ECHO, "keydown", lambda: page.keyboard.press("4"))
    time.sleep(0.4)
    page.get_by_role("button", name="Last step").click()
    return milliseconds


def _retype(page: Page, number: int) -> float:
    page.get_by_role("textbox", name="Formula to minimise").fill(FORMULA.format(100 + number))
    page.keyboard.down("Control")
    milliseconds = timed(page, f"[{_PLAYER}.dataset.link]", "keydown", lambda: page.keyboard.press("Enter"))
    page.keyboard.up("Control")
    page.get_by_role("button", name="Last step").click()  # a playing page would slow the next turn
    return milliseconds


def _frame_rates(ours: Page, usual: Page) -> tuple[float, float]:
    ours.get_by_role("tab", name="This step").click()
    ours.get_by_test_id("play").click()
    playback = ours.evaluate(_FRAME_RATE)
    ours.get_by_role("button", name="Last step").click()
    usual.add_script_tag(content=f"{plotly_script()};Plotly.registerAll?.()")
    usual.evaluate(_RESTYLE)
    return playback, usual.evaluate(_FRAME_RATE)
