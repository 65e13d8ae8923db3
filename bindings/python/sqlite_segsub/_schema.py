"""Finds the seg_index tables of a database in its schema."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Optional

# What follows an index's name and an underscore, in the names of the tables that hold it.
_TABLES_WITH_SOURCE = ("keymap", "pending", "pages", "root")
_TABLES_WITHOUT_SOURCE = ("rows", "log", "pages", "root")

# A name in any of SQLite's quotes, a comment, a bare word, or one sign.
_TOKEN = re.compile(
    r""" (?:"[^"]*")+ | (?:'[^']*')+ | (?:`[^`]*`)+ | \[[^]]*] | --.* | /\*[\s\S]*?\*/ | [\w$]+ | \S """, re.X
)


class Index(NamedTuple):
    name: str
    source: Optional[str]
    """The table that the index follows, unless it holds its own rows."""

    def follows(self, table: str) -> bool:
        return self.source is not None and self.source.lower() == table.lower()

    def own_tables(self) -> list[str]:
        return [f"{self.name}_{suffix}" for suffix in (_TABLES_WITH_SOURCE if self.source else _TABLES_WITHOUT_SOURCE)]


def indexes(virtual_tables: Iterable[tuple[str, str]]) -> Iterator[Index]:
    """Picks the indexes from the names and CREATE statements of virtual tables."""
    for name, sql in virtual_tables:
        # SQLite stores the statement as CREATE VIRTUAL TABLE name USING module(arguments).
        words = [_unquoted(token) for token in _TOKEN.findall(sql) if not token.startswith(("--", "/*"))]
        if [word.lower() for word in words[4:6]] == ["using", "seg_index"]:
            triples = zip(words, words[1:], words[2:])
            yield Index(
                name, next((value for key, sign, value in triples if (key.lower(), sign) == ("source", "=")), None)
            )


def _unquoted(token: str) -> str:
    if token[0] in "\"'`":
        return token[1:-1].replace(token[0] * 2, token[0])
    return token[1:-1] if token[0] == "[" else token
