"""The league, the one download and the corrections to an upload, in a real browser."""

import io
import shlex
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from hcdhz.cli import main
from hcdhz.figures.report import Report
from tests.browser.still import still_box
from tests.browser.test_profiles import settle, upload
from tests.study.calls import rows_of

RULE = "-min(0, -PRP)"


def downloaded(page):
    settle(page)
    with page.expect_download(timeout=90_000) as download:
        page.get_by_role("button", name="Download all").click()
    return zipfile.ZipFile(io.BytesIO(Path(download.value.path()).read_bytes()))


def run_commands(archive, folder, monkeypatch):
    """Without the figures, which test_report.py compares."""
    monkeypatch.setattr(Report, "_add_figure", lambda *_, **__: None)
    monkeypatch.chdir(folder)
    archive.extractall()
    for line in archive.read("README.txt").decode().splitlines():
        assert not line.startswith("hcdhz ") or main(shlex.split(line)[1:]) == 0


def counts(data):
    return {(row["problem"], row["solver"]): (row["solved"], row["evaluations"], row["f"]) for row in rows_of(data)}


def test_a_typed_rule_takes_its_place_and_the_downloads_commands_give_the_same_runs(
    server, page, tmp_path, monkeypatch
):
    page.goto(f"{server}/profiles?sigma=0.3&who=hcdhz&tag=dense&size=10&size=30&measure=iterations")
    page.get_by_role("button", name="Problems").click()
    page.get_by_role("button", name="30", exact=True).click()
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("verdict")).to_contain_text("On 24 problems", timeout=90_000)
    page.get_by_text("League", exact=True).click()
    said = page.locator(".st-key-profiles_league_verdict")
    box = page.get_by_role("textbox", name="Enter your own β rule")
    expect(said).to_contain_text("HCDHZ solves", timeout=90_000)
    box.fill(RULE)
    box.press("Enter")
    expect(said).to_contain_text(f"{RULE} is level with HCDHZ. It solves")

    run_commands(archive := downloaded(page), tmp_path, monkeypatch)
    assert counts(Path("again.csv").read_bytes()) == counts(archive.read("runs/results.csv"))
    assert counts(Path("league.csv").read_bytes()) == counts(archive.read("runs/league.csv"))
    with zipfile.ZipFile("league.zip") as again:
        assert again.read("league.tex") == archive.read("league.tex")


def test_an_owner_corrects_a_role_and_a_word_and_the_download_repeats_that(server, page, tmp_path, monkeypatch):
    table = "problem,solver,iter,found\n" + "".join(f"p{k},A,5,{k < 2}\np{k},B,9,True\n" for k in range(3))
    upload(server, page, table)
    expect(page.get_by_test_id("stAlert")).to_contain_text('column 4, "found"', timeout=90_000)
    page.keyboard.press("Escape")
    page.get_by_role("combobox", name="found").click()
    page.get_by_role("option", name="outcome").click()
    expect(page.get_by_test_id("verdict")).to_contain_text("2 against 3")
    page.get_by_role("combobox", name="Rows that are not problems").click()
    page.get_by_role("option", name="p0").click()
    expect(page.get_by_test_id("verdict")).to_contain_text("1 against 2")
    page.get_by_role("combobox", name="Words that mean failure").click()
    page.get_by_role("option", name="true").click()
    expect(page.get_by_test_id("verdict")).to_contain_text("0 against 0")

    run_commands(archive := downloaded(page), tmp_path, monkeypatch)
    with zipfile.ZipFile("again.zip") as again:
        assert again.read("tables.tex") == archive.read("tables.tex")


def test_a_table_and_its_corrections_outlast_another_page_a_new_row_and_each_other(server, page):
    table = "problem,A,B,C\np,5,9999.0,1\nq,7,8,1\n"
    verdict, box = page.get_by_test_id("verdict"), page.get_by_role("textbox", name="Or paste a table")
    upload(server, page, table)
    expect(verdict).to_contain_text("A against B: too few problems for a verdict (solved: 2 against 2)", timeout=90_000)
    page.keyboard.press("Escape")
    page.get_by_text("How the table was read").click()
    settle(page)
    still_box(page.get_by_role("combobox", name="Words that mean failure"))  # an opening expander closes its menus
    page.get_by_role("combobox", name="Words that mean failure").click()
    page.keyboard.type("9999")
    page.get_by_role("option", name="9999").click()
    page.keyboard.press("Escape")
    expect(verdict).to_contain_text("2 against 1")
    page.get_by_role("combobox", name="C**").click()
    page.get_by_role("option", name="not used").click()
    expect(verdict).not_to_contain_text("against C")

    page.get_by_role("link", name="Maps").first.click()
    expect(page.get_by_test_id("maps")).to_be_visible()
    page.get_by_role("link", name="Profiles").first.click()
    expect(verdict).to_contain_text("2 against 1")
    page.get_by_role("button", name="Your results").click()
    box.fill("problem,A,B,C\nr,9999,2,1")
    box.press("Control+Enter")
    expect(verdict).to_contain_text("On 3 problems")
    expect(verdict).to_contain_text("2 against 2")
    expect(verdict).not_to_contain_text("against C")
    page.get_by_role("button", name="Remove r.csv").click()
    expect(verdict).to_contain_text("0 against 1")
