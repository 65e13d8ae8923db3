"use strict";

const { existsSync } = require("node:fs");
const { libraryPath } = require("./library-path.js");

/** @type {typeof import("./index").getLoadablePath} */
function getLoadablePath() {
  if (!existsSync(libraryPath)) {
    throw new Error(
      `sqlite-segsub: this package has no library for ${process.platform}-${process.arch}. ` +
        "Install a tarball packed on this platform, or install from the git repository with Rust on PATH " +
        "and its prepare script allowed.",
    );
  }
  return libraryPath;
}

/** @type {typeof import("./index").load} */
function load(db) {
  if (typeof db?.loadExtension !== "function") {
    throw new TypeError("sqlite-segsub: db must be a database with a loadExtension method, such as better-sqlite3's");
  }
  db.loadExtension(getLoadablePath());
}

module.exports = { getLoadablePath, load };
