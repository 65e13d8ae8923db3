"""The search box that the Datasette plugin gives to each table that has a seg_index.

Datasette has a hook that adds a condition to a table's page, but none that orders its rows or hides its columns. For
those, the plugin turns each database into an ``IndexedDatabase``.
"""

# Datasette has no type annotations.
# mypy: allow-untyped-calls

import re
from typing import Any, Optional

from datasette.app import Datasette
from datasette.database import Database
from datasette.filters import FilterArguments
from datasette.utils import escape_sqlite
from datasette.utils.asgi import BadRequest, Request

from . import _schema

# The SQL parameter that holds what was typed into the search box.
TYPED = "segsub_typed"

# The least score of a close match.
CLOSE = 0.5


class RankedSearch(str):
    """What was typed, for a page that is to come best first. It reaches the database among the query's parameters."""

    table: str
    key: str
    """The column by which Datasette orders and pages the table."""
    score: str
    """The SQL for the score of a row of the table."""

    def rank(self, sql: str) -> str:
        """Puts the score before the key in the query for a page. Any other query, such as a count, stays as it is."""
        key = re.escape(self.key)
        page = re.fullmatch(rf"(select .*?)(?: and \(*{key} > (:p\d+)\)*)? order by {key} (limit \d+)", sql, re.DOTALL)
        if not page:
            return sql
        query, last_shown, limit = page.groups()
        place = f"-{self.score}, {self.key}"
        if last_shown:
            query += f" and ({place}) > (select {place} from {self.table} where {self.key} = {last_shown})"
        return f"{query} order by {place} {limit}"


class IndexedDatabase(Database):
    async def seg_indexes(self) -> list[_schema.Index]:
        virtual_tables = await self.execute("select name, sql from sqlite_master where type = 'table' and rootpage = 0")
        return list(_schema.indexes(virtual_tables))

    async def hidden_table_names(self) -> list[str]:
        own = {table for index in await self.seg_indexes() for table in index.own_tables()}
        return list({*await super().hidden_table_names(), *own.intersection(await self.table_names())})

    async def table_columns(self, table: str) -> list[str]:
        """Leaves out the hidden columns of an index, which have values only in a query. Its key always has one."""
        if not any(index.name == table for index in await self.seg_indexes()):
            return list(await super().table_columns(table))
        columns = await self.table_column_details(table)
        return [column.name for column in columns if not column.hidden or column.name == "key"]

    async def execute(self, sql: str, params: Any = None, *args: Any, **kwargs: Any) -> Any:
        typed = params.get(TYPED) if isinstance(params, dict) else None
        return await super().execute(
            typed.rank(sql) if isinstance(typed, RankedSearch) else sql, params, *args, **kwargs
        )


def adapt_databases(datasette: Datasette) -> None:
    for database in datasette.databases.values():
        # A subclass belongs to another plugin, and need not be SQLite at all.
        if type(database) is Database:
            database.__class__ = IndexedDatabase


async def search_filter(request: Request, database: str, table: str, datasette: Datasette) -> Optional[FilterArguments]:
    db = datasette.get_database(database)
    if not isinstance(db, IndexedDatabase):
        return None
    # The address of the page overrides the metadata, as it does for Datasette's own search.
    settings = {
        name: request.args.get(f"_{name}") or datasette.table_metadata(database, table).get(name)
        for name in ("fts_table", "fts_pk", "sort", "sort_desc")
    }
    fts_table = settings["fts_table"] or await db.fts_table(table)
    index = _index_for(table, fts_table, await db.seg_indexes())
    if index is None:
        return None
    typed = request.args.get("_search", "")
    if not typed.strip():
        return FilterArguments([], extra_context={"supports_search": True})

    keys = await db.primary_keys(table) or ["rowid"]
    if index.follows(table):
        # With fts_table, Datasette adds a condition of its own, that the column fts_pk equal the index's rowid.
        if fts_table and settings["fts_pk"] not in (None, "rowid") and not await _key_is_rowid(db, table):
            raise BadRequest(f"Remove the fts_table and fts_pk of {table}. Its index is found without them.")
        table_key, index_key = keys[0], "key"
    else:
        table_key, index_key = settings["fts_pk"] or "rowid", "rowid"
    key = f"{escape_sqlite(table)}.{escape_sqlite(table_key)}"
    matches = f"from {escape_sqlite(index.name)} as segsub where segsub.search = :{TYPED}"

    # The page counts its rows and shows facets of them, so it has only the close matches, if there are any.
    close = f"{matches} and segsub.score >= {CLOSE}"
    has_close = (await db.execute(f"select exists (select 1 {close})", {TYPED: typed})).single_value()
    condition = f"{key} in (select segsub.{index_key} {close if has_close else matches})"
    if len(keys) == 1 and not (settings["sort"] or settings["sort_desc"] or await db.get_view_definition(table)):
        typed = RankedSearch(typed)
        typed.table, typed.key = escape_sqlite(table), escape_sqlite(keys[0])
        typed.score = f"(select segsub.score {matches} and segsub.{index_key} = {key})"
    described = [] if fts_table else [f'search {"matches" if has_close else "has no close match for"} "{typed}"']
    return FilterArguments([condition], {TYPED: typed}, described, {"supports_search": True, "search": typed})


def _index_for(table: str, fts_table: Optional[str], indexes: list[_schema.Index]) -> Optional[_schema.Index]:
    """The table's fts_table if it has one. Otherwise the table itself if it is an index, or one that follows it."""
    if fts_table:
        return next((index for index in indexes if index.name == fts_table), None)
    return next((index for index in indexes if index.name == table or index.follows(table)), None)


async def _key_is_rowid(db: Database, table: str) -> bool:
    """Any other primary key has an index of its own."""
    return not await db.execute("select 1 from pragma_index_list(?) where origin = 'pk'", [table])
