// Builds the library with Cargo and puts it in the package. npm runs this when it packs or installs from git.
"use strict";

const { spawnSync } = require("node:child_process");
const { copyFileSync, mkdirSync, rmSync } = require("node:fs");
const { dirname, extname, join } = require("node:path");
const { libraryPath } = require("./library-path.js");

const cargo = spawnSync(
  "cargo",
  ["build", "--release", "--lib", "--locked", "--message-format=json-render-diagnostics"],
  { cwd: join(__dirname, "..", ".."), encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] },
);
if (cargo.error) {
  throw new Error(`Building sqlite-segsub needs Rust (${cargo.error.message}). See https://rustup.rs`);
}
if (cargo.status !== 0) process.exit(cargo.status ?? 1);

// Cargo reports the path, since settings can move its target folder.
const built = cargo.stdout
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line))
  .filter((message) => message.reason === "compiler-artifact" && message.target.name === "segsub")
  .flatMap((message) => message.filenames)
  .find((file) => extname(file) === extname(libraryPath));
if (!built) throw new Error("Cargo built no shared library for this target");

mkdirSync(dirname(libraryPath), { recursive: true });
// Writing over a library crashes the processes that have it loaded.
rmSync(libraryPath, { force: true });
copyFileSync(built, libraryPath);
