"""The search page, served by the real program and used in headless Chromium."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

PROGRAM = Path(__file__).parents[1] / "search" / "serve.py"

# In the order of their rank for "segtab": 1, 2, 2 and 6 pieces.
RANKED = ["lib/segtab.c", "long/path/to/seg_tab.h", "src/segment_table.rs", "s/e/g/t/a/b.txt"]
SCATTERED = "use/big/stable.md"
MARKUP = "<img src=x> &amp; 'q'.txt"
OTHERS = [SCATTERED, MARKUP, "Ünï/Café.txt", os.fsdecode(b"latin-\xe9.txt"), *(f"many/{n}.log" for n in range(120))]
HIDDEN = [".git/segtab", ".segtab"]


@contextmanager
def served(folder):
    with subprocess.Popen(
        [sys.executable, PROGRAM, folder, "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project", numbered=False)
    for name in RANKED + OTHERS + HIDDEN:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    with served(folder) as url:
        yield url


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need chromium on PATH"
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser, url):
    with browser.new_page(permissions=["clipboard-read", "clipboard-write"]) as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(url)
        yield page
        assert errors == []


def test_the_page_opens_on_every_file_that_is_not_hidden(page):
    expect(page.locator("#folder")).to_have_text("128 files in project/")
    expect(page.locator("#matches-title")).to_have_text("The best 100 of 128 close matches")


def test_rows_fall_away_as_the_slider_goes_down(page):
    page.get_by_role("searchbox").press_sequentially("segtab")
    expect(page.locator("#matches code")).to_have_text(RANKED)
    expect(page.locator("#bound")).to_have_text("any")
    expect(page.locator("#dropped-section")).to_be_hidden()
    for f, kept in [(2, 3), (1, 1), (6, 4)]:
        page.get_by_role("slider").fill(str(f))
        expect(page.locator("#matches code")).to_have_text(RANKED[:kept])
        expect(page.locator("#dropped code")).to_have_text(RANKED[kept:])


def test_the_end_of_the_slider_allows_any_number_of_pieces(page):
    page.get_by_role("slider").fill("7")
    page.get_by_role("searchbox").fill("lnpttsgtbh")
    expect(page.locator("#dropped code")).to_have_text(["long/path/to/seg_tab.h"])
    expect(page.locator("#reason")).to_contain_text("Move the slider")
    page.get_by_role("slider").press("End")
    expect(page.locator("#matches code")).to_have_text(["long/path/to/seg_tab.h"])
    expect(page.locator("#reason")).to_be_hidden()


def test_distant_matches_stand_apart_and_can_be_chosen(page, tmp_path):
    for name in ["chess.py", "cache/hash_table_sizes.py"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    with served(tmp_path) as url:
        page.goto(url)
        box = page.get_by_role("searchbox")
        box.fill("chess")
        expect(page.locator("#matches-title")).to_have_text("1 close match")
        expect(page.locator("#matches code")).to_have_text(["chess.py"])
        expect(page.locator("#distant code")).to_have_text(["cache/hash_table_sizes.py"])
        box.press("ArrowDown")
        expect(page.get_by_role("option", selected=True)).to_contain_text("hash_table_sizes")
        box.fill("table")
        expect(page.locator("#matches code")).to_have_text(["cache/hash_table_sizes.py"])
        expect(page.locator("#distant-section")).to_be_hidden()


@pytest.mark.parametrize("typed", ["table src ", "segmnet", "Segment", "src\\segment_table.rs"])
def test_spaces_typos_capitals_and_backslashes_find_the_file(page, typed):
    page.get_by_role("searchbox").fill(typed)
    expect(page.locator("#matches code")).to_have_text(["src/segment_table.rs"])


def test_the_keyboard_moves_through_the_results_and_copies_one(page):
    box, chosen = page.get_by_role("searchbox"), page.get_by_role("option", selected=True).locator("code")
    box.fill("segtab")
    expect(page.locator("#matches code")).to_have_text(RANKED)
    expect(chosen).to_have_text(RANKED[0])
    for key, rank in [("ArrowUp", 3), ("ArrowDown", 0), ("ArrowDown", 1), ("ArrowDown", 2)]:
        box.press(key)
        expect(chosen).to_have_text(RANKED[rank])
    box.press("Enter")
    expect(page.get_by_role("status")).to_have_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == RANKED[2]

    box.fill("log")
    expect(page.get_by_role("option")).to_have_count(100)
    box.press("ArrowUp")
    expect(chosen).to_be_in_viewport()


@pytest.mark.parametrize(
    ("typed", "reason"),
    [("lib <zebra>", "No path has “<zebra>”"), ("lib many", "no path has them")],
)
def test_an_empty_result_says_why(page, typed, reason):
    page.get_by_role("searchbox").fill(typed)
    expect(page.locator("#reason")).to_contain_text(reason)
    page.get_by_role("searchbox").press("ArrowDown")
    page.get_by_role("searchbox").press("Enter")
    expect(page.get_by_role("option")).to_have_count(0)


def test_an_empty_folder_says_so(page, tmp_path):
    with served(tmp_path) as url:
        page.goto(url)
        expect(page.locator("#reason")).to_contain_text("The folder has no files")


def test_each_piece_is_marked(page):
    page.get_by_role("searchbox").fill("ünïcafé")
    expect(page.locator("#matches mark")).to_have_text(["Ünï", "Café"])


def test_markup_in_a_file_name_is_shown_as_text(page):
    page.get_by_role("searchbox").fill("<img")
    expect(page.locator("#matches code")).to_have_text([MARKUP])
    expect(page.locator("#matches mark")).to_have_text(["<img"])
    expect(page.locator("img")).to_have_count(0)


def test_a_failed_search_is_reported_and_the_next_one_works(page):
    expect(page.locator("#folder")).not_to_be_empty()
    page.route("**/search?*", lambda route: route.abort(), times=1)
    page.get_by_role("searchbox").fill("seg")
    expect(page.locator("#error")).to_contain_text("The search failed")
    page.get_by_role("searchbox").fill("zzz")
    expect(page.locator("#matches-title")).to_have_text("No matches")
    expect(page.locator("#error")).to_be_hidden()


@pytest.mark.parametrize(
    ("path", "headers", "status", "message"),
    [
        ("/search?q=a&f=0", {}, 400, "option 'f' takes one whole number"),
        ("/serve.py", {}, 404, "No such page"),
        ("/search?q=a", {"Host": "other.invalid"}, 403, "127.0.0.1 or localhost"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(url, path, headers, status, message):
    connection = HTTPConnection(urlsplit(url).netloc)
    connection.request("GET", path, headers=headers)
    with connection.getresponse() as response:
        assert response.status == status
        assert message in response.read().decode()
