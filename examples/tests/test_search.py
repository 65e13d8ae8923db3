"""The search page, served by the real program and used in headless Chromium."""

import os
import shutil
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

PROGRAM = Path(__file__).parents[1] / "search" / "serve.py"

# In the order of their rank for "segtab": 1, 2, 2, 3 and 6 segments.
RANKED = ["lib/segtab.c", "long/path/to/seg_tab.h", "src/segment_table.rs", "use/big/table.md", "s/e/g/t/a/b.txt"]
MARKUP = "<img src=x> &amp; 'q'.txt"
OTHERS = [MARKUP, "Ünï/Café.txt", os.fsdecode(b"latin-\xe9.txt"), *(f"many/{n}.log" for n in range(120))]
HIDDEN = [".git/segtab", ".segtab"]


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project", numbered=False)
    for name in RANKED + OTHERS + HIDDEN:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    with subprocess.Popen(
        [sys.executable, PROGRAM, folder, "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need chromium on PATH"
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser, url):
    with browser.new_page() as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(url)
        yield page
        assert errors == []


def test_the_page_opens_on_every_file_that_is_not_hidden(page):
    expect(page.locator("#folder")).to_have_text("128 files in project/")
    expect(page.locator("#matches-title")).to_have_text("128 matches, the best 100 shown")


def test_junk_falls_away_as_the_slider_goes_down(page):
    page.get_by_role("searchbox").press_sequentially("segtab")
    for f, kept in [(6, 5), (5, 4), (2, 3), (1, 1)]:
        page.get_by_role("slider").fill(str(f))
        expect(page.locator("#matches code")).to_have_text(RANKED[:kept])
    expect(page.locator("#dropped-title")).to_have_text("4 dropped for needing more segments")
    expect(page.locator("#dropped .segments")).to_have_text(["2", "3", "6"])
    expect(page.locator("#dropped small")).to_have_text(["and 1 more", "", ""])


def test_the_slider_reaches_the_length_of_a_long_query(page):
    page.get_by_role("searchbox").fill("lnpttsgtbh")
    expect(page.locator("#dropped .segments")).to_have_text(["10"])
    page.get_by_role("slider").press("End")
    expect(page.locator("#matches code")).to_have_text(["long/path/to/seg_tab.h"])


def test_each_segment_is_marked(page):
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
    expect(page.locator("#matches-title")).to_have_text("0 matches")
    expect(page.locator("#error")).to_be_hidden()


@pytest.mark.parametrize(
    ("path", "headers", "status", "message"),
    [
        ("/search?q=a&f=0", {}, 400, "f must be a whole number"),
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
