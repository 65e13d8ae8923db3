/*
 * Searches an indexed table from a program that has segsub linked in.
 *
 *     make static
 *     cc -I bindings/c examples/c/search.c libsegsub.a -lsqlite3 -lpthread -ldl -lm -o search
 *     ./search "serch tabel"
 */
#include <stdio.h>

#include <segsub.h>
#include <sqlite3.h>

static const char SCHEMA[] =
    "CREATE TABLE note(id INTEGER PRIMARY KEY, title, body);"
    "INSERT INTO note(title, body) VALUES"
    "    ('Groceries', 'Lentils, lemons and a table cloth'),"
    "    ('Search', 'One statement indexes a table'),"
    "    ('Harbour', 'Boats leave at nine');"
    "CREATE VIRTUAL TABLE note_search USING seg_index(title, body, source = note);";

static const char SEARCH[] =
    "SELECT note.title, note.body FROM note JOIN note_search ON note_search.key = note.id "
    "WHERE search = ? ORDER BY score DESC LIMIT 20";

/* Prints the notes that match, best first, and returns a result code of SQLite. */
static int print_matches(sqlite3 *db, const char *typed) {
    sqlite3_stmt *search;
    int code = sqlite3_prepare_v2(db, SEARCH, -1, &search, NULL);
    if (code != SQLITE_OK) return code;
    sqlite3_bind_text(search, 1, typed, -1, SQLITE_STATIC);
    while (sqlite3_step(search) == SQLITE_ROW) {
        printf("%s: %s\n", sqlite3_column_text(search, 0), sqlite3_column_text(search, 1));
    }
    /* This returns the error of the last step, if it had one. */
    return sqlite3_finalize(search);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: search QUERY\n", stderr);
        return 2;
    }
    sqlite3 *db;
    char *error = NULL;
    int code = sqlite3_open(":memory:", &db);
    if (code == SQLITE_OK) code = sqlite3_segsub_init(db, &error, NULL);
    if (code == SQLITE_OK) code = sqlite3_exec(db, SCHEMA, NULL, NULL, &error);
    if (code == SQLITE_OK) code = print_matches(db, argv[1]);
    if (code != SQLITE_OK) fprintf(stderr, "search: %s\n", error ? error : sqlite3_errmsg(db));
    sqlite3_free(error);
    sqlite3_close(db);
    return code != SQLITE_OK;
}
