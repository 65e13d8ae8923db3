/**
 * Returns the absolute path of the library, for a program that loads extensions itself.
 * Throws if the package was built for another platform.
 */
export function getLoadablePath(): string;

/** Adds the segsub SQL functions to `db`. */
export function load(db: { loadExtension(path: string): unknown }): void;
