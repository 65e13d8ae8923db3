"""Loads the segsub SQL functions into a ``sqlite3`` or ``apsw`` connection."""

import sys
from pathlib import Path
from typing import Protocol

__all__ = ["load", "loadable_path"]

_SUFFIX = {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")


class _Connection(Protocol):
    def enable_load_extension(self, enable: bool, /) -> None: ...

    def load_extension(self, path: str, /) -> None: ...


def loadable_path() -> str:
    """Returns the absolute path of the library, for a program that loads extensions itself."""
    return str(Path(__file__).absolute().with_name(f"libsegsub{_SUFFIX}"))


def load(conn: _Connection) -> None:
    """Adds the SQL functions to ``conn``.

    If extension loading is off, it is turned on for this call alone.

    Raises:
        RuntimeError: This Python was built without extension loading.
        TypeError: ``conn`` is not a connection.
    """
    if not hasattr(conn, "load_extension"):
        raise _cannot_load(conn)
    # No call reads the setting on every driver, so a refusal is how we learn that it is off.
    try:
        conn.load_extension(loadable_path())
        return
    except Exception as error:
        if "not authorized" not in str(error):
            raise
    conn.enable_load_extension(True)
    try:
        conn.load_extension(loadable_path())
    finally:
        conn.enable_load_extension(False)


def _cannot_load(conn: object) -> Exception:
    if not hasattr(conn, "create_collation"):
        return TypeError(f"sqlite_segsub.load: conn must be a sqlite3 or apsw connection, got {type(conn).__name__}")
    return RuntimeError(
        f"sqlite_segsub.load: this Python ({sys.executable}) was built without SQLite extension loading. "
        "Use one that has it (Debian's, Homebrew's), or connect with apsw (pip install apsw), or rebuild it with "
        "PYTHON_CONFIGURE_OPTS=--enable-loadable-sqlite-extensions pyenv install --force VERSION"
    )
