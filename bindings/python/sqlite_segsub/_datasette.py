"""The Datasette plugin."""

import sqlite3

from datasette import hookimpl

from ._plugin import load_or_warn


@hookimpl
def prepare_connection(conn: sqlite3.Connection) -> None:
    load_or_warn(conn)
