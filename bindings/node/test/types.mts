// Checked by tsc in a project that has installed the package.
import Database from "better-sqlite3";
import * as segsub from "sqlite-segsub";

segsub.load(new Database(":memory:"));

const path: string = segsub.getLoadablePath();

// @ts-expect-error A path is not a database.
segsub.load(path);
