"""The installed package, with each driver."""

import importlib.metadata
import os
import sqlite3
import subprocess
import sys
import sysconfig
from pathlib import Path

import apsw
import pytest
import sqlite_segsub

QUERY = "SELECT min_segments('src/segment_table.rs', 'segtab')"


@pytest.fixture(params=[sqlite3.connect, apsw.Connection], ids=["sqlite3", "apsw"])
def conn(request):
    conn = request.param(":memory:")
    yield conn
    conn.close()


def test_the_library_comes_from_the_installed_wheel():
    library = Path(sqlite_segsub.loadable_path())
    assert library.is_file()
    assert library.parent == Path(sysconfig.get_path("platlib"), "sqlite_segsub")
    assert library.with_name("py.typed").is_file()


def test_one_wheel_serves_every_python_of_the_platform():
    wheel = importlib.metadata.distribution("sqlite-segsub").read_text("WHEEL")
    [tag] = [line for line in wheel.splitlines() if line.startswith("Tag: ")]
    assert tag.startswith("Tag: py3-none-")
    assert not tag.endswith("-any")


def test_load_adds_scalar_and_table_functions(conn):
    sqlite_segsub.load(conn)
    assert conn.execute(QUERY).fetchall() == [(2,)]
    rows = conn.execute("SELECT text_pos, segment FROM seg_segments(?, ?)", ("café crème", "fécr"))
    assert rows.fetchall() == [(3, "fé"), (6, "cr")]


def test_a_search_goes_through_an_index(conn):
    sqlite_segsub.load(conn)
    conn.execute("CREATE VIRTUAL TABLE file_index USING seg_index(path)")
    conn.executemany("INSERT INTO file_index(path) VALUES (?)", [("docs/Café menu.md",), ("src/segment_table.rs",)])
    rows = conn.execute("SELECT rowid FROM file_index WHERE search = ? ORDER BY score DESC LIMIT 20", ("menu cafe",))
    assert rows.fetchall() == [(1,)]


def test_the_package_has_the_version_of_the_library(conn):
    sqlite_segsub.load(conn)
    assert conn.execute("SELECT seg_version()").fetchall() == [(importlib.metadata.version("sqlite-segsub"),)]


def test_load_leaves_extension_loading_off(conn):
    conn.enable_load_extension(False)
    sqlite_segsub.load(conn)
    assert conn.execute(QUERY).fetchall() == [(2,)]
    with pytest.raises((sqlite3.Error, apsw.Error), match="not authorized"):
        conn.load_extension(sqlite_segsub.loadable_path())


def test_load_leaves_extension_loading_on(conn):
    conn.enable_load_extension(True)
    sqlite_segsub.load(conn)
    conn.load_extension(sqlite_segsub.loadable_path())
    assert conn.execute(QUERY).fetchall() == [(2,)]


def test_a_failed_load_leaves_extension_loading_off(conn, monkeypatch, tmp_path):
    library = sqlite_segsub.loadable_path()
    monkeypatch.setattr(sqlite_segsub, "loadable_path", lambda: str(tmp_path / "missing"))
    conn.enable_load_extension(False)
    with pytest.raises((sqlite3.Error, apsw.Error), match="missing"):
        sqlite_segsub.load(conn)
    with pytest.raises((sqlite3.Error, apsw.Error), match="not authorized"):
        conn.load_extension(library)


def test_sqlite3_and_apsw_work_side_by_side():
    """Each driver brings its own copy of SQLite, and both map the one library."""
    connections = [sqlite3.connect(":memory:"), apsw.Connection(":memory:")]
    cursors = []
    for conn in connections:
        sqlite_segsub.load(conn)
        cursors.append(conn.execute("SELECT segment FROM seg_segments('a-b-c', 'abc')"))
    assert list(zip(*cursors)) == [(("a",), ("a",)), (("b",), ("b",)), (("c",), ("c",))]
    for conn in connections:
        with pytest.raises((sqlite3.Error, apsw.Error), match="seg_embed: f must be"):
            conn.execute("SELECT seg_embed('a', 'a', 0)").fetchall()
        assert conn.execute(QUERY).fetchall() == [(2,)]
        conn.close()


def test_a_python_without_extension_loading_is_told_what_to_do():
    class Connection(sqlite3.Connection):
        """Lacks the two methods, as it does in such a Python."""

        def __getattribute__(self, name):
            if name.endswith("load_extension"):
                raise AttributeError(name)
            return super().__getattribute__(name)

    with pytest.raises(RuntimeError, match=r"built without SQLite extension loading.*apsw.*--enable-loadable"):
        sqlite_segsub.load(sqlite3.connect(":memory:", factory=Connection))


@pytest.mark.parametrize("wrong", [None, "files.db", sqlite3.connect(":memory:").cursor()])
def test_anything_but_a_connection_is_a_type_error(wrong):
    with pytest.raises(TypeError, match="must be a sqlite3 or apsw connection"):
        sqlite_segsub.load(wrong)


def test_the_types_accept_both_drivers_and_nothing_else(tmp_path):
    (tmp_path / "use.py").write_text(
        "import sqlite3, apsw, sqlite_segsub\n"
        "sqlite_segsub.load(sqlite3.connect(''))\n"
        "sqlite_segsub.load(apsw.Connection(''))\n"
        "sqlite_segsub.load(sqlite_segsub.loadable_path())\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "--cache-dir", os.devnull, "use.py"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert [line.split(": ")[0] for line in report.splitlines() if ": error:" in line] == ["use.py:4"]
