"""The Datasette plugin. It loads the functions, and gives each table that has a seg_index a search box.

Datasette imports its plugins while it is itself half imported, so the rest is imported only when a hook runs.
"""

import sqlite3
from typing import Any

from datasette import __version__, hookimpl

from ._plugin import load_or_warn

# The search box relies on the internals of Datasette 0.x. A later Datasette gets the functions alone.
HAS_SEARCH_BOX = __version__.startswith("0.")


@hookimpl
def prepare_connection(conn: sqlite3.Connection) -> None:
    load_or_warn(conn)


@hookimpl
def startup(datasette: Any) -> None:
    if HAS_SEARCH_BOX:
        from ._datasette_search import adapt_databases

        adapt_databases(datasette)


# Datasette's own filter says that a table without FTS has no search box, so this one must come after it.
@hookimpl(trylast=True)
def filters_from_request(request: Any, database: str, table: str, datasette: Any) -> Any:
    if not HAS_SEARCH_BOX:
        return None
    from ._datasette_search import search_filter

    return search_filter(request, database, table, datasette)
