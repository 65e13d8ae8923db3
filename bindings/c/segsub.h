/* segsub, a SQLite extension, for a program that links libsegsub.a. See docs/install.md in its repository. */
#ifndef SEGSUB_H
#define SEGSUB_H

#include <sqlite3.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Adds segsub's SQL functions and the seg_index module to the connection db, which no other thread may be using.
 *
 * For one connection, call it with a null api:
 *
 *     sqlite3_segsub_init(db, &error, NULL);
 *
 * For every connection that is opened from then on, let SQLite call it:
 *
 *     sqlite3_auto_extension((void (*)(void))sqlite3_segsub_init);
 *
 * With the static library, both also work where SQLite was built with SQLITE_OMIT_LOAD_EXTENSION. The shared library
 * reaches SQLite only through api, and returns SQLITE_ERROR if that is null.
 *
 * Returns SQLITE_OK or an error code. On failure, and unless error is null, *error may be set to a message, which the
 * caller frees with sqlite3_free.
 */
int sqlite3_segsub_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

#ifdef SQLITE_OMIT_UTF16
/* The static library refers to these two functions, which such a SQLite lacks. It calls them only in a UTF-16 database,
   which such a SQLite cannot open, so the linker just needs the names. */
__attribute__((weak)) const void *sqlite3_value_text16(sqlite3_value *value) { return (void)value, (const void *)0; }
__attribute__((weak)) int sqlite3_value_bytes16(sqlite3_value *value) { return (void)value, 0; }
#endif

#ifdef __cplusplus
}
#endif

#endif
