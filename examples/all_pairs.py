"""Finds the similar pairs among the rows of many SQLite files, on a Dask cluster.

Each pair of files is one task. The output is CSV, in the order that tasks finish.
"""

import argparse
import csv
import sqlite3
import sys
from contextlib import closing
from dataclasses import dataclass
from itertools import combinations_with_replacement
from pathlib import Path

import sqlite_segsub
from distributed import Client, as_completed
from tqdm import tqdm


@dataclass(frozen=True)
class Comparison:
    """What to compare, and the arguments of seg_similarity."""

    table: str
    column: str
    key: str
    f: int
    options: str
    cutoff: float


def quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def similar_pairs(a: Path, b: Path, how: Comparison) -> list[tuple[object, object, float]]:
    """Returns the keys and similarity of each pair that reaches the cutoff, with one row from each shard."""
    table, column, key = quote(how.table), quote(how.column), quote(how.key)
    each_pair_once = f"a.{key} < b.{key} AND" if a == b else ""
    sql = f"""
        SELECT a.{key}, b.{key}, seg_similarity(a.{column}, b.{column}, :f, :options, :cutoff)
        FROM main.{table} AS a, other.{table} AS b
        WHERE {each_pair_once} seg_similarity(a.{column}, b.{column}, :f, :options, :cutoff) >= :cutoff
    """
    with closing(sqlite3.connect(f"{a.as_uri()}?mode=ro", uri=True)) as conn:
        sqlite_segsub.load(conn)
        conn.execute("ATTACH ? AS other", [f"{b.as_uri()}?mode=ro"])
        return conn.execute(sql, {"f": how.f, "options": how.options, "cutoff": how.cutoff}).fetchall()


def write_pairs(client: Client, shards: list[Path], how: Comparison) -> None:
    names = {shard.resolve(): shard for shard in shards}
    # Dask takes a task for a repeat of an earlier one with the same arguments, but the files may have changed.
    tasks = {
        client.submit(similar_pairs, a, b, how, pure=False): (names[a], names[b])
        for a, b in combinations_with_replacement(names, 2)
    }
    output = csv.writer(sys.stdout, lineterminator="\n")
    output.writerow(["a_shard", "a_key", "b_shard", "b_key", "similarity"])
    for task in tqdm(as_completed(tasks), total=len(tasks), unit="task"):
        # Forgetting the task lets the cluster free its rows.
        a, b = tasks.pop(task)
        try:
            rows = task.result()
        except sqlite3.Error as error:
            sys.exit(f"\n{a} against {b}: {error}")
        output.writerows((a, a_key, b, b_key, similarity) for a_key, b_key, similarity in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shards", nargs="+", type=Path, help="SQLite files, at paths that every worker can read")
    parser.add_argument("--table", required=True)
    parser.add_argument("--column", required=True, help="the text to compare")
    parser.add_argument("--key", default="rowid", help="a column that is unique within a shard (default: rowid)")
    parser.add_argument("-f", type=int, default=3, help="the most blocks that a pair may use (default: 3)")
    parser.add_argument("--options", default="", help="such as 'words nocase'")
    parser.add_argument("--cutoff", type=float, default=0.8, help="the least similarity to report (default: 0.8)")
    parser.add_argument("--scheduler", help="its address, such as tcp://HOST:8786 (default: start a local cluster)")
    args = parser.parse_args()

    how = Comparison(args.table, args.column, args.key, args.f, args.options, args.cutoff)
    with Client(args.scheduler) if args.scheduler else Client(dashboard_address=None) as client:
        write_pairs(client, args.shards, how)


if __name__ == "__main__":
    main()
