// Runs in a project that has installed the package and better-sqlite3.
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";

import Database from "better-sqlite3";
import { getLoadablePath, load } from "sqlite-segsub";

const require = createRequire(import.meta.url);

function open() {
  const db = new Database(":memory:");
  load(db);
  return db;
}

test("the library comes from the installed package", () => {
  assert.ok(getLoadablePath().startsWith(join(import.meta.dirname, "node_modules", "sqlite-segsub")));
});

test("require and import give the same two functions", () => {
  assert.deepEqual(require("sqlite-segsub"), { getLoadablePath, load });
});

test("the package has the version of the library", () => {
  assert.equal(open().prepare("SELECT seg_version()").pluck().get(), require("sqlite-segsub/package.json").version);
});

test("a JavaScript number, which binds as REAL, serves as f", () => {
  const embeds = open().prepare("SELECT seg_embed('src/segment_table.rs', 'segtab', ?)").pluck();
  assert.deepEqual([embeds.get(1), embeds.get(2), embeds.get(2n)], [0, 1, 1]);
  assert.throws(() => embeds.get(2.5), /seg_embed: f must be/);
});

test("table functions give rows", () => {
  assert.deepEqual(open().prepare("SELECT text_pos, segment FROM seg_segments(?, ?)").all("café crème", "fécr"), [
    { text_pos: 3, segment: "fé" },
    { text_pos: 6, segment: "cr" },
  ]);
});

test("a search goes through an index", () => {
  const db = open();
  db.exec("CREATE VIRTUAL TABLE file_index USING seg_index(path)");
  const insert = db.prepare("INSERT INTO file_index(path) VALUES (?)");
  ["docs/Café menu.md", "src/segment_table.rs"].forEach((path) => insert.run(path));
  const search = db.prepare("SELECT path FROM file_index WHERE search = ? ORDER BY score DESC LIMIT ?").pluck();
  assert.deepEqual(search.all("tabel seg", 20), ["src/segment_table.rs"]);
});

test("anything but a database is a TypeError", () => {
  for (const wrong of [undefined, null, "files.db", {}]) {
    assert.throws(() => load(wrong), { name: "TypeError", message: /loadExtension/ });
  }
});

test("a package without a library for this platform says so", (t) => {
  const copy = mkdtempSync(join(tmpdir(), "segsub-"));
  t.after(() => rmSync(copy, { recursive: true }));
  const filter = (path) => path !== dirname(getLoadablePath());
  cpSync(dirname(require.resolve("sqlite-segsub")), copy, { recursive: true, filter });
  assert.throws(require(copy).getLoadablePath, new RegExp(`no library for ${process.platform}-${process.arch}`));
});
