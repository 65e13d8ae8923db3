"""Datasette's pages for a table that has an index, and for the index itself."""

import asyncio
import csv
import sqlite3
from contextlib import closing

import pytest
import sqlite_segsub
from datasette.app import Datasette

# The best match for "curl" comes last in the order of the keys. Three rows tie, and one match is not close.
PACKAGES = [
    ("aria", "net", "downloads files as curl does"),
    ("axel", "web", "downloads files as curl does"),
    ("bget", "net", "downloads files as curl does"),
    ("chess", "games", "a board game"),
    ("clock", "x11", "shows the count of days, usually in red, on a large dial"),
    ("curl", "web", "transfers data"),
]
RANKED = ["curl", "aria", "axel", "bget"]

SCHEMAS = {
    "an integer key": """
        CREATE TABLE package(id INTEGER PRIMARY KEY, name, section, description);
        CREATE VIRTUAL TABLE package_search USING seg_index(name, description, source = package)""",
    "a text key, and names in quotes": """
        CREATE TABLE package("the id" TEXT PRIMARY KEY, name, section, description) WITHOUT ROWID;
        CREATE VIRTUAL TABLE [package_search] USING SEG_INDEX(name, /* source = x */ description, SOURCE="Package")""",
}


def create(tmp_path, schema):
    with closing(sqlite3.connect(tmp_path / "data.db")) as conn, conn:
        sqlite_segsub.load(conn)
        conn.executescript(f"{schema}; CREATE TABLE package_search_history(typed)")
        conn.executemany("INSERT INTO package VALUES (?, ?, ?, ?)", [(1 + n, *row) for n, row in enumerate(PACKAGES)])
    return tmp_path / "data.db"


@pytest.fixture(params=SCHEMAS)
def database(request, tmp_path):
    return create(tmp_path, SCHEMAS[request.param])


def get(database, path, status=200, **table_metadata):
    async def ask():
        datasette = Datasette(
            [str(database)], metadata={"databases": {"data": {"tables": {"package": table_metadata}}}}
        )
        await datasette.invoke_startup()
        return await datasette.client.get(path)

    response = asyncio.run(ask())
    assert response.status_code == status, response.text
    return response


def names(database, path, **table_metadata):
    return [row["name"] for row in get(database, f"{path}&_shape=objects", **table_metadata).json()["rows"]]


def test_the_list_of_tables_hides_those_that_hold_the_index(database):
    tables = get(database, "/data.json").json()["tables"]
    assert {table["name"] for table in tables if not table["hidden"]} == {
        "package",
        "package_search",
        "package_search_history",
    }
    assert "package_search_root" not in get(database, "/data").text


def test_the_page_of_the_index_shows_its_rows(database):
    page = get(database, "/data/package_search.json").json()
    assert page["columns"] == ["rowid", "name", "description", "key"]
    assert sorted(row[1] for row in page["rows"]) == [name for name, _, _ in PACKAGES]
    rowid, _, description, _ = page["rows"][3]
    assert description in get(database, f"/data/package_search/{rowid}").text


@pytest.mark.parametrize("table", ["package", "package_search"])
def test_a_page_has_a_search_box_that_gives_the_close_matches_best_first(database, table):
    assert 'name="_search"' in get(database, f"/data/{table}").text
    html = get(database, f"/data/{table}?_search=Culr").text
    assert 'name="_search" value="Culr"' in html
    assert html.index("transfers data") < html.index("downloads files")
    found = names(database, f"/data/{table}.json?_search=curl")
    assert (found[0], sorted(found)) == ("curl", sorted(RANKED))


def test_a_search_without_a_close_match_gives_the_others(database):
    assert names(database, "/data/package.json?_search=scdrd") == ["clock"]
    assert "has no close match" in get(database, "/data/package?_search=scdrd").text


def test_an_empty_search_box_leaves_every_row(database):
    assert len(names(database, "/data/package.json?_search=")) == len(PACKAGES)


@pytest.mark.parametrize("table", ["package", "package_search"])
def test_paging_and_streaming_keep_the_order(database, table):
    whole = names(database, f"/data/{table}.json?_search=curl")
    paged, after = [], ""
    for _ in whole:
        page = get(database, f"/data/{table}.json?_search=curl&_size=1&_shape=objects&_next={after}").json()
        paged, after = paged + [row["name"] for row in page["rows"]], page["next"]
    assert (paged, after) == (whole, None)
    streamed = get(database, f"/data/{table}.csv?_search=curl&_stream=on&_size=1").text
    assert [row["name"] for row in csv.DictReader(streamed.splitlines())] == whole


def test_filters_facets_and_sorting_apply_to_the_matches(database):
    assert names(database, "/data/package.json?_search=curl&section=web") == ["curl", "axel"]
    assert names(database, "/data/package.json?_search=curl&_sort=name") == sorted(RANKED)
    page = get(database, "/data/package.json?_search=curl&_facet=section").json()
    assert page["filtered_table_rows_count"] == len(RANKED)
    assert {facet["value"]: facet["count"] for facet in page["facet_results"]["section"]["results"]} == {
        "net": 2,
        "web": 2,
    }


def test_the_index_may_be_named_as_the_fts_table(tmp_path):
    database = create(tmp_path, SCHEMAS["an integer key"])
    assert names(database, "/data/package.json?_search=curl", fts_table="package_search") == RANKED
    assert names(database, "/data/package.json?_search=curl&_fts_table=package_search") == RANKED


def test_an_fts_pk_that_the_index_cannot_give_is_refused(tmp_path):
    database = create(tmp_path, SCHEMAS["a text key, and names in quotes"])
    page = get(database, "/data/package.json?_search=curl", 400, fts_table="package_search", fts_pk="the id")
    assert "Remove the fts_table" in page.text


def test_an_index_that_holds_its_own_rows_is_searched_too(tmp_path):
    database = create(
        tmp_path,
        """CREATE TABLE package(id INTEGER PRIMARY KEY, name, section, description);
        CREATE VIRTUAL TABLE copy USING seg_index(name);
        CREATE TRIGGER copied AFTER INSERT ON package BEGIN
          INSERT INTO copy(rowid, name) VALUES (new.id, new.name || ' ' || new.description);
        END""",
    )
    assert names(database, "/data/package.json?_search=curl", fts_table="copy") == RANKED
    assert [text.split()[0] for text in names(database, "/data/copy.json?_search=curl")] == RANKED
    assert 'name="_search"' not in get(database, "/data/package").text


def test_a_table_with_fts5_keeps_its_own_search(tmp_path):
    database = create(tmp_path, SCHEMAS["an integer key"])
    with closing(sqlite3.connect(database)) as conn:
        conn.executescript(
            """CREATE VIRTUAL TABLE package_fts USING fts5(name, description, content="package");
            INSERT INTO package_fts(package_fts) VALUES ('rebuild')"""
        )
    assert names(database, "/data/package.json?_search=curl") == sorted(RANKED)
