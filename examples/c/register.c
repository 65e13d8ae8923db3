/*
 * Builds segsub into SQLite itself, so that every connection has it and the rest of the program needs no change.
 * Compile sqlite3.c with -DSQLITE_EXTRA_INIT=register_segsub, and link this file and the static library with it.
 */
#include <segsub.h>

int register_segsub(const char *unused) {
    (void)unused;
    return sqlite3_auto_extension((void (*)(void))sqlite3_segsub_init);
}
