"""The entry points, through the real programs."""

import json
import random
import sqlite3
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlencode

import pytest

SEARCH = "SELECT path FROM files WHERE seg_embed(path, 'segtab', 2)"


@pytest.fixture
def database(tmp_path):
    path = tmp_path / "data.db"
    rng = random.Random(1)
    with closing(sqlite3.connect(path)) as conn, conn:
        conn.execute("CREATE TABLE files(path)")
        conn.execute("INSERT INTO files VALUES ('src/segment_table.rs'), ('some/big/tea/club.md')")
        conn.execute("CREATE TABLE pair(a, b)")
        conn.execute("INSERT INTO pair VALUES (?, ?)", ["".join(rng.choices("ACGT", k=1_000_000)) for _ in "ab"])
    return path


def run(program, *arguments):
    command = [sys.executable, "-m", program, *arguments]
    # The timeout only keeps a call that cannot be stopped from hanging the suite.
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.stdout, result.stderr
    return json.loads(result.stdout)


def ask_datasette(database, sql, *arguments):
    return run("datasette", database, "--get", "/data.json?" + urlencode({"sql": sql}), *arguments)


@pytest.mark.parametrize("program", ["datasette", "sqlite_utils"])
def test_the_program_lists_the_plugin(program):
    assert [plugin["name"] for plugin in run(program, "plugins")] == ["sqlite-segsub"]


def test_sqlite_utils_has_the_functions(database):
    assert run("sqlite_utils", "query", database, SEARCH) == [{"path": "src/segment_table.rs"}]


def test_datasette_has_the_functions(database):
    assert ask_datasette(database, SEARCH)["rows"] == [["src/segment_table.rs"]]


def test_both_programs_search_through_an_index(database):
    run("sqlite_utils", "query", database, "CREATE VIRTUAL TABLE file_index USING seg_index(path)")
    run("sqlite_utils", "query", database, "INSERT INTO file_index(path) SELECT path FROM files")
    sql = "SELECT path FROM file_index WHERE search = 'tabel seg' ORDER BY score DESC LIMIT 20"
    assert run("sqlite_utils", "query", database, sql) == [{"path": "src/segment_table.rs"}]
    assert ask_datasette(database, sql)["rows"] == [["src/segment_table.rs"]]


WITHOUT_EXTENSION_LOADING = """
import functools, runpy, sqlite3, sys

class Connection(sqlite3.Connection):
    def __getattribute__(self, name):
        if name.endswith("load_extension"):
            raise AttributeError(name)
        return super().__getattribute__(name)

sqlite3.connect = functools.partial(sqlite3.connect, factory=Connection)
runpy.run_module(sys.argv.pop(1), run_name="__main__")
"""


@pytest.mark.parametrize(
    "command",
    [["sqlite_utils", "rows", "data.db", "files"], ["datasette", "data.db", "--get", "/data/files.json"]],
    ids=["sqlite_utils", "datasette"],
)
def test_a_python_without_extension_loading_gets_one_warning_and_its_answer(database, command):
    program = [sys.executable, "-c", WITHOUT_EXTENSION_LOADING, *command]
    result = subprocess.run(program, cwd=database.parent, capture_output=True, text=True, check=True)
    assert "src/segment_table.rs" in result.stdout
    [warning] = result.stderr.splitlines()
    assert "without the segsub functions" in warning
    assert "--enable-loadable-sqlite-extensions" in warning


def test_datasette_shows_the_cause_of_an_error(database):
    assert "seg_embed: f must be" in ask_datasette(database, "SELECT seg_embed('a', 'a', 0)")["error"]


def test_datasette_visitors_cannot_load_extensions(database):
    assert "not authorized" in ask_datasette(database, "SELECT load_extension('missing')")["error"]


def test_the_time_limit_of_datasette_stops_a_long_call(database):
    # One row and one call, so the limit can only be noticed from inside it.
    sql = "SELECT seg_lcs(a, b, 50000, 'unlimited') FROM pair"
    answer = ask_datasette(database, sql, "--setting", "sql_time_limit_ms", "200")
    assert "SQL query took too long" in answer["error"]
