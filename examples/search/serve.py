"""Search as you type over the file names of a folder, as a page on loopback."""

import argparse
import json
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import sqlite_segsub

ASSETS = {
    "/": ("index.html", "text/html"),
    "/page.css": ("page.css", "text/css"),
    "/page.js": ("page.js", "text/javascript"),
}

SHOWN = 100

# The least score of a close match: one that a person would call a match.
CLOSE = 0.5

# The index follows the table from here on.
SCHEMA = """
CREATE TABLE file(id INTEGER PRIMARY KEY, path TEXT);
CREATE VIRTUAL TABLE file_search USING seg_index(path, source = file);
"""

# The index hands rows out best first, so only those that are shown are scored and marked.
BEST = """
SELECT path, score, seg_score_highlight(path, :q, '<mark>', '</mark>', :options || ' html') AS html
FROM file_search
WHERE search = :q AND options = :options
ORDER BY score DESC
LIMIT :limit
"""

# A count takes only the close matches, since a short query has its letters in most long paths.
COUNT = f"SELECT count(*) AS close FROM file_search WHERE search = :q AND options = :options AND score >= {CLOSE}"

# The best of the rows that match, but not under the stricter :options.
DROPPED = """
SELECT path, score, seg_score_highlight(path, :q, '<mark>', '</mark>', 'html') AS html
FROM file_search
WHERE search = :q AND seg_score(path, :q, :options) = 0
ORDER BY score DESC
LIMIT 10
"""


def file_names(folder: Path) -> Iterator[str]:
    """Yields the relative path of each file that is not hidden."""
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(files):
            if not name.startswith("."):
                # A file name need not be UTF-8, but JSON must be.
                yield os.fsencode(Path(parent, name).relative_to(folder).as_posix()).decode(errors="replace")


class Server(ThreadingHTTPServer):
    def __init__(self, folder: Path, port: int) -> None:
        self.folder = folder
        self.lock = threading.Lock()
        self.conn = sqlite3.connect(":memory:", check_same_thread=False)
        self.conn.row_factory = sqlite3.Row
        sqlite_segsub.load(self.conn)
        self.conn.executescript(SCHEMA)
        with self.conn:
            self.files = self.conn.executemany("INSERT INTO file(path) VALUES (?)", zip(file_names(folder))).rowcount
            self.conn.execute("INSERT INTO file_search(file_search) VALUES ('catch-up')")
        super().__init__(("127.0.0.1", port), Handler)

    def rows(self, sql: str, q: str, options: str = "", limit: int = 1) -> list[dict[str, Any]]:
        with self.lock:
            return [dict(row) for row in self.conn.execute(sql, {"q": q, "options": options, "limit": limit})]

    def search(self, q: str, f: str | None) -> dict[str, object]:
        options = f"f={f}" if f else ""
        matches = self.rows(BEST, q, options, SHOWN)
        dropped = self.rows(DROPPED, q, options) if f else []
        return {
            "folder": self.folder.name,
            "files": self.files,
            "count": self.rows(COUNT, q, options)[0]["close"],
            "close": [row for row in matches if row["score"] >= CLOSE],
            "distant": [row for row in matches if row["score"] < CLOSE],
            "dropped": dropped,
            "reason": "" if matches else self.why_nothing_matches(q, bool(dropped)),
        }

    def why_nothing_matches(self, q: str, some_were_dropped: bool) -> str:
        if not self.files:
            return "The folder has no files, or only hidden ones."
        if some_were_dropped:
            return "Each path that matches needs more pieces. Move the slider to the right."
        for term in q.split():
            if not self.rows(BEST, term):
                return f"No path has “{term}”. Try the starts of its words."
        return "Each word is in some path, but no path has them all."


class Handler(BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        url = urlsplit(self.path)
        # Another site could point its own name at loopback, and so read the file names.
        if self.headers.get("Host", "").split(":")[0] not in ("127.0.0.1", "localhost"):
            self.reply(HTTPStatus.FORBIDDEN, "text/plain", b"Open this page as 127.0.0.1 or localhost")
        elif url.path == "/search":
            self.search(dict(parse_qsl(url.query)))
        elif url.path in ASSETS:
            name, media_type = ASSETS[url.path]
            self.reply(HTTPStatus.OK, media_type, Path(__file__).with_name(name).read_bytes())
        else:
            self.reply(HTTPStatus.NOT_FOUND, "text/plain", b"No such page")

    def search(self, query: dict[str, str]) -> None:
        try:
            answer = self.server.search(query.get("q", ""), query.get("f"))
        except sqlite3.Error as error:
            self.reply(HTTPStatus.BAD_REQUEST, "text/plain", str(error).encode())
        else:
            self.reply(HTTPStatus.OK, "application/json", json.dumps(answer).encode())

    def reply(self, status: HTTPStatus, media_type: str, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{media_type}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Content-Security-Policy", "default-src 'self'; img-src data:")
        with suppress(ConnectionError):  # The tab may have been closed.
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Stays quiet, or every keystroke would print a line."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(), help="default: the current one")
    parser.add_argument("--port", type=int, default=8000, help="0 picks a free one (default: 8000)")
    args = parser.parse_args()
    if not args.folder.is_dir():
        parser.error(f"{args.folder} is not a folder")
    try:
        server = Server(args.folder.resolve(), args.port)
    except (OSError, OverflowError) as error:
        parser.error(f"cannot listen on port {args.port}: {error}")
    with server, suppress(KeyboardInterrupt):
        print(f"Searching {server.files:,} files at http://127.0.0.1:{server.server_port}/", flush=True)
        server.serve_forever()


if __name__ == "__main__":
    main()
