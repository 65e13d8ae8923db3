"""What the plugins share."""

import functools
import sqlite3
import sys

from . import _cannot_load, load


def load_or_warn(conn: sqlite3.Connection) -> None:
    """A plugin runs for every command of its host, so a Python that cannot load it must not stop them."""
    if hasattr(conn, "load_extension"):
        load(conn)
    else:
        _warn_once(f"Warning: going on without the segsub functions. {_cannot_load(conn)}")


@functools.cache
def _warn_once(message: str) -> None:
    print(message, file=sys.stderr)
