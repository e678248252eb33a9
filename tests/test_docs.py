"""The links between the docs."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def leads_somewhere(page, file, anchor):
    target = page.parent / file if file else page
    if not (anchor and target.exists()):
        return target.exists()
    headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.MULTILINE)
    return anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_links_between_the_docs_lead_to_a_file_and_a_heading():
    pattern = re.compile(r"\]\(([\w./-]+\.\w+)?(?:#([\w-]+))?\)")
    links = [(page, *link) for page in PAGES for link in pattern.findall(page.read_text("utf-8"))]
    assert len(links) > 10
    assert [link for link in links if not leads_somewhere(*link)] == []
    assert not leads_somewhere(PAGES[0], "docs/python.md", "no-such-heading")
