"""The Profiles page in a real browser."""

import re
import time
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import psutil
from playwright.sync_api import expect

import hcdhz
from tests.browser.still import spot, still_box
from tests.study.calls import rows_of

ITERATIONS = "[data-name=profile-iterations]"
CPU_TIME = "[data-name=profile-cpu_seconds]"
FEW = "tag=unbounded&size=2"  # a live study of four problems
UPLOAD = "problem;<b>A</b>;=B;C\np;10;20;40\nq;30;30;60\nr;F;5;10\ns;8;2;1\n"
# Every state of the profile that a frame could have shown: the σ that it names, its curves, and whether it has times.
RECORD = """(root) => {
  window.seen = [];
  const part = (name, selector) => root.querySelector(`[data-name=profile-${name}] ${selector}`);
  const look = () => {
    if (window.enough) return;
    const sigma = root.querySelector("[data-testid=verdict]").textContent.match(/σ = ([\\d.]+)/)[1];
    const [counts, times] = ["iterations", "cpu_seconds"].map((name) => part(name, ".study-plot-area").data[0].y);
    const isTimed = times.at(-1) > 0 && part("cpu_seconds", ".trace").checkVisibility({ visibilityProperty: true });
    const state = JSON.stringify([sigma, counts, isTimed]);
    if (state !== seen.at(-1)) seen.push(state);
  };
  new MutationObserver(() => requestAnimationFrame(look)).observe(root, { subtree: true, childList: true });
  look();
}"""


def curves(page, figure=ITERATIONS):
    """Each visible curve's share at τ = 1 and at its right end."""
    script = "p => (p.data ?? []).filter(t => t.visible === true).map(t => [t.y[0], t.y.at(-1)])"
    return page.locator(f"{figure} .study-plot-area").evaluate(script)


def eventually(condition, page):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        page.wait_for_timeout(100)


def complete(page):
    expect(page.get_by_test_id("profile")).to_have_attribute("data-complete", "true", timeout=180_000)
    settle(page)


def settle(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def runs_done(page):
    return int(re.search(r"([\d,]+) of", page.locator(".st-key-profiles_progress").inner_text())[1].replace(",", ""))


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return Path(download.value.path()).read_bytes()


def results(page):
    return rows_of(downloaded(page, page.get_by_role("button", name="Results as CSV")))


def stop(page):
    page.locator(".st-key-profiles_stop button").click()
    expect(page.get_by_text("Stopped at")).to_be_visible()
    settle(page)


def click_first_step(page):
    """Of the lowest curve, at τ = 1."""
    area = page.locator(f"{ITERATIONS} .nsewdrag")
    height = still_box(area)["height"]
    place = {"x": 2, "y": height * (1 - min(start for start, _ in curves(page)) / 1.03) + 10}
    area.hover(position=place)
    expect(page.locator(f"{ITERATIONS} .hovertext")).to_be_visible()
    area.click(position=place)
    expect(step := page.get_by_test_id("profile-step")).to_be_visible()
    return step


def open_row(page, number):
    page.get_by_text("All runs").click()
    table = page.get_by_test_id("stDataFrame")
    expect(table).to_be_in_viewport(ratio=0.5)
    table.locator("td").first.wait_for(state="attached")
    still_box(table)
    table.hover(position={"x": 35, "y": 33 * (number + 0.5)})
    table.click(position={"x": 35, "y": 33 * (number + 0.5)}, delay=100)
    expect(page.get_by_test_id("player")).to_be_visible()


def upload(server, page, table):
    page.goto(f"{server}/profiles?{FEW}&measure=iterations")
    page.get_by_role("button", name="Your results").click()
    file = {"name": "r.csv", "mimeType": "", "buffer": table.encode()}
    page.locator("input[type=file]:not(.hc-header *)").set_input_files(file)


def test_the_whole_profile_follows_a_slider_and_a_step_opens_its_runs(server, page):
    page.goto(f"{server}/profiles?sigma=0.2")
    complete(page)
    profile, slider = page.get_by_test_id("profile"), page.get_by_test_id("slider-sigma")
    expect(profile).to_have_attribute("data-sigma", "0.2")
    for part in (page.locator(CPU_TIME), slider, page.get_by_test_id("verdict")):
        expect(part).to_be_in_viewport(ratio=1)
    profile.evaluate(RECORD)

    page.mouse.move(*spot(slider, 0.4))
    page.mouse.down()
    for share in (0.5, 0.7):
        page.mouse.move(*spot(slider, share), steps=4)
        sigma = slider.get_attribute("aria-valuetext")
        expect(profile).to_have_attribute("data-sigma", sigma)
    expect(page.get_by_test_id("verdict")).to_contain_text(re.compile("HCDHZ against HZ.*Noise floor"))
    expect(page.get_by_test_id("verdict")).not_to_contain_text("CPU time")
    expect(page).to_have_url(re.compile("sigma=0.2"))
    assert [page.locator(f"{each} .trace path:visible").count() > 0 for each in (ITERATIONS, CPU_TIME)] == [True, False]
    page.mouse.up()
    expect(page).to_have_url(re.compile(f"sigma={sigma}"))
    complete(page)

    page.evaluate("window.enough = true")
    seen = [tuple(state) for state in page.evaluate("seen.map(JSON.parse).map(([s, y, t]) => [s, String(y), t])")]
    named = {(each, curve) for each, curve, _ in seen}
    assert len(named) == len(dict(named)) == len({curve for _, curve in named}) >= 3
    assert [each for each, _, timed in seen if timed] == ["0.2", sigma]
    assert [float(each) for each, _, _ in seen] == sorted(float(each) for each, _, _ in seen)

    rows = results(page)
    assert {row["sigma"] for row in rows} == {sigma}
    step = click_first_step(page)
    solver = re.search(r"By iterations, (\w+) is best", step.locator("b").inner_text())[1]
    costs = {}
    for row in rows:
        if row["solved"] == "True" and "nudged" not in row["solver"]:
            costs.setdefault(row["problem"], {})[row["solver"]] = int(row["iterations"])
    best = [problem for problem, each in costs.items() if each.get(solver) == min(each.values())]
    assert step.locator("li span").all_inner_texts() == best
    step.get_by_role("button", name=best[1]).click()
    expect(page.get_by_test_id("player")).to_be_visible()
    expect(page).to_have_url(re.compile(f"sigma={sigma}.*maxiter=2000"))
    expect(page.get_by_test_id("scoreboard")).to_contain_text(str(costs[best[1]][solver]))


def test_a_paper_sized_study_streams_stops_resumes_lets_others_in_and_ends_with_its_tab(server, open_page):
    page, other = open_page(), open_page()
    other.goto(f"{server}/profiles?{FEW}&measure=iterations")
    complete(other)
    page.goto(f"{server}/profiles?sigma=0.2&size=2")
    page.get_by_role("button", name="Paper-sized study").click()
    expect(page.locator(".st-key-profiles_progress")).to_contain_text(re.compile(r"of \d,\d{3} runs"))
    eventually(lambda: runs_done(page) > 8, page)
    stop(page)
    expect(page.get_by_test_id("verdict")).to_contain_text("So far")
    assert all(end > 0 for figure in (ITERATIONS, CPU_TIME) for _, end in curves(page, figure))
    done, before = runs_done(page), results(page)
    assert len(before) == done
    assert {row["sigma"] for row in before} == {"0.2"}
    assert before[0]["n"] == "1000"

    page.get_by_role("button", name="Resume").click()
    eventually(lambda: runs_done(page) > done, page)
    stop(page)
    page.get_by_label("HCDHZ only").check()
    expect(page.get_by_text("Running:")).to_be_visible()
    eventually(lambda: runs_done(page) > 8, page)
    assert {row["restart"] for row in results(page) if "HCDHZ" not in row["solver"]} == {"off"}

    other.get_by_role("textbox", name="σ curvature, typed").fill("0.3")
    other.keyboard.press("Enter")
    expect(other.get_by_test_id("profile")).to_have_attribute("data-sigma", "0.3", timeout=90_000)
    expect(page.get_by_text("Running:")).to_be_visible()
    page.close()
    other.goto("about:blank")
    [app] = [child for child in psutil.Process().children() if child.cmdline()[-1:] == [server.rpartition(":")[2]]]
    deadline = time.monotonic() + 10
    while app.cpu_percent(0.5) > 5:
        assert time.monotonic() < deadline


def test_a_typed_rule_joins_the_study_and_a_row_opens_its_run(server, page):
    page.goto(f"{server}/profiles?f=x^4+(x-y)^2&x0=2,3&{FEW}")
    page.get_by_role("button", name="Problems").click()
    page.get_by_text("Add the objective from Explore").click()
    expect(page.get_by_test_id("verdict")).to_contain_text("On 5 problems", timeout=90_000)
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Solvers").click()
    for rule in ("max(0, PRQ)", "max(0, PRP)"):
        page.get_by_placeholder("HZ; sigma=0.4").fill(rule)
        page.get_by_role("button", name="Add", exact=True).click()
        expect(page.get_by_test_id("stAlert")).to_have_count(1 if "PRQ" in rule else 0)
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("verdict")).to_contain_text("HCDHZ against max(0, PRP)")
    complete(page)
    rows = results(page)
    assert [row["solver"] for row in rows[:4]] == ["HCDHZ", "HZ", "CD", "max(0, PRP)"]
    assert int(rows[0]["iterations"]) == hcdhz.minimize("x^4+(x-y)^2", [2, 3], compiled=True).nit

    open_row(page, 4)
    expect(page).to_have_url(re.compile(r"x0=2,3.*maxiter=2000.*method=max\(0,%20PRP\)"))


def test_on_a_phone_scipy_joins_by_touch_is_called_an_implementation_and_opens_on_explore(server, open_page):
    page = open_page(viewport={"width": 390, "height": 844}, has_touch=True)
    page.goto(f"{server}/profiles?{FEW}")
    profile, slider = page.get_by_test_id("profile"), page.get_by_test_id("slider-sigma")
    expect(profile).to_have_attribute("data-sigma", "0.1", timeout=90_000)
    for part in (page.locator(ITERATIONS), slider):
        expect(part).to_be_in_viewport(ratio=1)
    slider.tap()
    expect(profile).not_to_have_attribute("data-sigma", "0.1")
    expect(page).to_have_url(re.compile(f"sigma={slider.get_attribute('aria-valuetext')}"))

    page.get_by_role("button", name="Problems").tap()
    page.get_by_role("spinbutton", name="Iteration budget").fill("8")
    page.keyboard.press("Enter")
    expect(page.get_by_text("within 8 iterations")).to_be_attached()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Solvers").tap()
    page.get_by_placeholder("HZ; sigma=0.4").fill("L-BFGS-B")
    page.get_by_role("button", name="Add", exact=True).tap()
    expect(page.get_by_test_id("verdict")).to_contain_text("implementations (compiled, SciPy)", timeout=90_000)
    page.keyboard.press("Escape")
    complete(page)
    open_row(page, 4)
    expect(page.get_by_test_id("scoreboard")).to_contain_text("L-BFGS-B")


def test_uploaded_results_are_profiled_hidden_and_saved(server, page):
    upload(server, page, UPLOAD)
    eventually(lambda: curves(page) == [[0.5, 0.75], [0.5, 1], [0.25, 1]], page)
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("verdict")).to_contain_text("<b>A</b> against =B")
    expect(page.get_by_test_id("slider-sigma")).to_be_hidden()

    page.locator(f"{ITERATIONS} .legendtoggle").nth(1).click()
    eventually(lambda: curves(page) == [[0.5, 0.75], [0.5, 1]], page)
    expect(page.get_by_test_id("verdict")).not_to_contain_text("=B")

    svg = ElementTree.fromstring(downloaded(page, page.locator(ITERATIONS).get_by_text("SVG")))
    assert {"<b>A</b>", "C", "By iterations"} <= set(svg.itertext())
    assert "=B" not in set(svg.itertext())
    assert downloaded(page, page.locator(ITERATIONS).get_by_text("PNG")).startswith(b"\x89PNG")
    settle(page)
    report = ZipFile(BytesIO(downloaded(page, page.get_by_role("button", name="Download all"))))
    assert rb"s & 8 & \textbf{1} \\" in report.read("tables.tex")
    page.get_by_text("All runs").click()
    page.get_by_test_id("stDataFrame").scroll_into_view_if_needed()
    expect(page.get_by_test_id("glide-cell-1-1")).to_have_text("'=B")
