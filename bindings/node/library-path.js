"use strict";

const { join } = require("node:path");

const suffix = process.platform === "win32" ? ".dll" : process.platform === "darwin" ? ".dylib" : ".so";

// The folder names the platform, so that a package carried to another one finds no library instead of a wrong one.
exports.libraryPath = join(__dirname, "native", `${process.platform}-${process.arch}`, `libsegsub${suffix}`);
