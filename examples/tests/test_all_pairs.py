"""The Dask example, run as a program against a two-worker cluster."""

import csv
import random
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
import sqlite_segsub
from distributed import LocalCluster

PROGRAM = Path(__file__).parents[1] / "all_pairs.py"


@pytest.fixture(scope="module")
def scheduler():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        yield cluster.scheduler_address


@pytest.fixture(scope="module")
def rows():
    """Misspelt copies of a few names, and a NULL."""
    rng = random.Random(1)
    names = ["".join(rng.choices("abcdéfgh ", k=20)) for _ in range(12)]
    misspelt = ["".join(rng.choices([c, c.upper(), "", "x"], [16, 2, 1, 1])[0] for c in name) for name in names * 10]
    return list(enumerate([*misspelt, None]))


def store(path, rows, encoding="UTF-8"):
    conn = sqlite3.connect(path)
    with conn:
        conn.execute(f"PRAGMA encoding = '{encoding}'")
        conn.execute('CREATE TABLE "my names"(id INTEGER PRIMARY KEY, name)')
        conn.executemany('INSERT INTO "my names" VALUES (?, ?)', rows)
    return closing(conn)


@pytest.fixture
def shards(rows, tmp_path):
    parts = {"a.db": rows[:50], "b #?.db": rows[50:51], "empty.db": [], "c.db": rows[51:]}
    for (name, part), encoding in zip(parts.items(), ["UTF-16le", "UTF-8", "UTF-8", "UTF-16be"], strict=True):
        with store(tmp_path / name, part, encoding):
            pass
    return [tmp_path / name for name in parts]


def run(*arguments):
    command = [sys.executable, PROGRAM, "--table", "my names", "--column", "name", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("cluster", ["given", "started by the program"])
def test_the_shards_give_the_pairs_of_a_single_query(scheduler, rows, shards, cluster):
    with store(":memory:", rows) as conn:
        sqlite_segsub.load(conn)
        expected = conn.execute("""
            SELECT a.id, b.id, seg_similarity(a.name, b.name, 2, 'nocase') AS similarity
            FROM "my names" a, "my names" b WHERE a.id < b.id AND similarity >= 0.7 ORDER BY 1, 2
        """).fetchall()
    assert 100 < len(expected) < 1000

    where = ["--scheduler", scheduler] if cluster == "given" else []
    # A shard named twice counts once.
    result = run(*shards, shards[0], "-f", "2", "--options", "nocase", "--cutoff", "0.7", "--batch", "30", *where)

    assert result.returncode == 0, result.stderr
    pairs = csv.DictReader(result.stdout.splitlines())
    assert sorted((int(pair["a_key"]), int(pair["b_key"]), float(pair["similarity"])) for pair in pairs) == expected
    # Each row is looked up in its own shard and in the later ones.
    look_ups = 50 * 4 + 1 * 3 + 70
    assert f"{look_ups}/{look_ups}" in result.stderr


def test_overlap_gives_the_pairs_of_seg_overlap(scheduler, rows, shards):
    with store(":memory:", rows) as conn:
        sqlite_segsub.load(conn)
        expected = conn.execute("""
            SELECT a.id, b.id, seg_overlap(a.name, b.name) AS overlap
            FROM "my names" a, "my names" b WHERE a.id < b.id AND overlap >= 0.6 ORDER BY 1, 2
        """).fetchall()
    assert 100 < len(expected) < 1000

    result = run(*shards, "--overlap", "--cutoff", "0.6", "--batch", "30", "--scheduler", scheduler)

    assert result.returncode == 0, result.stderr
    pairs = csv.DictReader(result.stdout.splitlines())
    assert sorted((int(pair["a_key"]), int(pair["b_key"]), float(pair["similarity"])) for pair in pairs) == expected


@pytest.mark.parametrize("argument", [["-f", "3"], ["--options", "nocase"]])
def test_overlap_refuses_what_it_would_ignore(shards, argument):
    result = run(shards[0], "--overlap", *argument)
    assert result.returncode == 2
    assert "--overlap takes neither" in result.stderr


def test_text_pairs_however_it_was_saved_and_blanks_do_not(scheduler, tmp_path):
    name = "Café crème, Zürich"
    with store(tmp_path / "a.db", enumerate([name, name.encode("utf-16"), "", "", " ", " ", "-", "-"])) as conn, conn:
        conn.execute('INSERT INTO "my names" VALUES (8, CAST(? AS TEXT))', [name.encode("cp1252")])

    result = run(tmp_path / "a.db", "--scheduler", scheduler)

    assert result.returncode == 0, result.stderr
    pairs = [(pair["a_key"], pair["b_key"], pair["similarity"]) for pair in csv.DictReader(result.stdout.splitlines())]
    assert sorted(pairs) == [("0", "1", "1.0"), ("0", "8", "1.0"), ("1", "8", "1.0")]


def test_a_missing_shard_is_named_and_not_created(scheduler, tmp_path):
    result = run(tmp_path / "missing.db", "--scheduler", scheduler)
    assert result.returncode == 1
    assert "missing.db: unable to open" in result.stderr
    assert not (tmp_path / "missing.db").exists()


def test_a_wrong_column_is_an_error_and_not_a_string(scheduler, shards):
    result = run(shards[0], "--column", "nmae", "--scheduler", scheduler)
    assert result.returncode == 1
    assert "no such column: shard.nmae" in result.stderr
