"""Finds the similar pairs among the rows of many SQLite files, on a Dask cluster.

Each task indexes one file, and looks up a batch of the rows of another. The output is CSV, in the order that tasks
finish.
"""

import argparse
import csv
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import asdict, dataclass
from itertools import combinations_with_replacement
from pathlib import Path

import sqlite_segsub
from distributed import Client, as_completed
from tqdm import tqdm


@dataclass(frozen=True)
class Comparison:
    """What to compare, and how: by seg_overlap, or else by seg_similarity with f and options."""

    table: str
    column: str
    key: str
    f: int
    options: str
    cutoff: float
    overlap: bool = False


def quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def connect(uri: str) -> closing[sqlite3.Connection]:
    conn = sqlite3.connect(uri, uri=True)
    sqlite_segsub.load(conn)
    # Text comes as UTF-8 from a database of any encoding. As bytes, it need not be valid.
    conn.text_factory = bytes
    return closing(conn)


def count_rows(shard: Path, how: Comparison) -> int:
    with connect(f"{shard.as_uri()}?mode=ro") as conn:
        return int(conn.execute(f"SELECT count(*) FROM {quote(how.table)}").fetchone()[0])


def read_rows(shard: Path, how: Comparison, start: int, count: int = -1) -> Iterator[tuple[int, object, bytes]]:
    """Yields the place, key and text of rows in the order of their keys. Blanks would all pair, and are left out."""
    column, key = f"shard.{quote(how.column)}", f"shard.{quote(how.key)}"
    sql = f"""
        SELECT {key}, seg_text({column}), seg_length(seg_text({column}), 'words') > 0
        FROM {quote(how.table)} AS shard ORDER BY {key} LIMIT ? OFFSET ?
    """
    # Each shard has its own connection, since SQLite attaches only databases of one encoding.
    with connect(f"{shard.as_uri()}?mode=ro") as conn:
        for place, (name, text, has_words) in enumerate(conn.execute(sql, [count, start]), start):
            if has_words:
                yield place, name.decode(errors="backslashreplace") if isinstance(name, bytes) else name, text


def similar_pairs(a: Path, b: Path, start: int, count: int, how: Comparison) -> list[tuple[object, object, float]]:
    """Returns the keys and score of each pair that reaches the cutoff, of a row in a batch of a and a row of b."""
    # An empty name makes a temporary database, which goes to disk if it grows large.
    with connect("") as conn:
        conn.execute("CREATE VIRTUAL TABLE b USING seg_index(text)")
        b_keys = {}
        for place, key, text in read_rows(b, how, start if a == b else 0):
            b_keys[place] = key
            conn.execute("INSERT INTO b(rowid, text) VALUES (?, CAST(? AS TEXT))", [place, text])
        conn.commit()
        term = "overlaps = CAST(:text AS TEXT)"
        if not how.overlap:
            term = "resembles = CAST(:text AS TEXT) AND f = :f AND options = :options"
        # Within one shard, each pair is reported once, by its earlier row.
        sql = f"SELECT rowid, score FROM b WHERE {term} AND cutoff = :cutoff AND rowid > :after"
        return [
            (key, b_keys[b_place], score)
            for place, key, text in read_rows(a, how, start, count)
            for b_place, score in conn.execute(sql, {**asdict(how), "text": text, "after": place if a == b else -1})
        ]


def write_pairs(client: Client, shards: list[Path], how: Comparison, batch: int) -> None:
    names = {shard.resolve(): shard for shard in shards}
    # Dask takes a task for a repeat of an earlier one with the same arguments, but the files may have changed.
    counts = {shard: client.submit(count_rows, shard, how, pure=False) for shard in names}
    sizes = {}
    for shard, task in counts.items():
        try:
            sizes[shard] = task.result()
        except sqlite3.Error as error:
            sys.exit(f"{names[shard]}: {error}")

    tasks = {}
    for a, b in combinations_with_replacement(names, 2):
        for start in range(0, sizes[a], batch):
            count = min(batch, sizes[a] - start)
            tasks[client.submit(similar_pairs, a, b, start, count, how, pure=False)] = names[a], names[b], count

    output = csv.writer(sys.stdout, lineterminator="\n")
    output.writerow(["a_shard", "a_key", "b_shard", "b_key", "similarity"])
    with tqdm(total=sum(count for _, _, count in tasks.values()), unit=" look-ups") as progress:
        for task in as_completed(tasks):
            # Forgetting the task lets the cluster free its rows.
            a, b, count = tasks.pop(task)
            try:
                rows = task.result()
            except sqlite3.Error as error:
                sys.exit(f"\n{a} against {b}: {error}")
            output.writerows((a, a_key, b, b_key, similarity) for a_key, b_key, similarity in rows)
            progress.update(count)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shards", nargs="+", type=Path, help="SQLite files, at paths that every worker can read")
    parser.add_argument("--table", required=True)
    parser.add_argument("--column", required=True, help="the text to compare")
    parser.add_argument("--key", default="rowid", help="a column that is unique within a shard (default: rowid)")
    parser.add_argument("--overlap", action="store_true", help="compare by seg_overlap, for words in any order")
    parser.add_argument("-f", type=int, help="the most blocks that a pair may use (default: 3)")
    parser.add_argument("--options", help="such as 'words nocase'")
    parser.add_argument("--cutoff", type=float, default=0.8, help="the least similarity to report (default: 0.8)")
    parser.add_argument("--batch", type=int, default=50_000, help="the rows that a task looks up (default: 50000)")
    parser.add_argument("--scheduler", help="its address, such as tcp://HOST:8786 (default: start a local cluster)")
    args = parser.parse_args()
    if args.batch < 1:
        parser.error("--batch must be at least 1")
    if args.overlap and (args.f is not None or args.options is not None):
        parser.error("--overlap takes neither -f nor --options")

    f = 3 if args.f is None else args.f
    how = Comparison(args.table, args.column, args.key, f, args.options or "", args.cutoff, args.overlap)
    # Keys may be in any script, whatever the locale.
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    with Client(args.scheduler) if args.scheduler else Client(dashboard_address=None) as client:
        write_pairs(client, args.shards, how, args.batch)


if __name__ == "__main__":
    main()
