/* Stands in for the sqlite3 shell on other platforms. It runs the SQL on its input, and prints the rows. A statement
   that fails as it runs prints its error, and the next one runs all the same.
   Usage: host DATABASE LIBRARY, or host DATABASE where segsub is built into SQLite. */
#include <stdio.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "sqlite3.h"

static void print_rows(sqlite3_stmt *statement) {
    while (sqlite3_step(statement) == SQLITE_ROW) {
        for (int i = 0, count = sqlite3_column_count(statement); i < count; i++) {
            const char *value = (const char *)sqlite3_column_text(statement, i);
            printf("%s%c", value ? value : "", i + 1 < count ? '|' : '\n');
        }
    }
}

int main(int argc, char **argv) {
#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    sqlite3 *db;
    if (argc < 2 || sqlite3_open(argv[1], &db) != SQLITE_OK) {
        fputs("usage: host DATABASE [LIBRARY]\n", stderr);
        return 2;
    }
#ifndef SQLITE_OMIT_LOAD_EXTENSION
    char *error = NULL;
    sqlite3_enable_load_extension(db, 1);
    if (argc > 2 && sqlite3_load_extension(db, argv[2], NULL, &error) != SQLITE_OK) {
        fprintf(stderr, "%s\n", error);
        return 2;
    }
#endif
    sqlite3_str *input = sqlite3_str_new(db);
    for (int byte; (byte = getchar()) != EOF;) {
        sqlite3_str_appendchar(input, 1, (char)byte);
    }
    int has_failed = 0;
    for (const char *sql = sqlite3_str_finish(input); sql && *sql;) {
        sqlite3_stmt *statement;
        if (sqlite3_prepare_v2(db, sql, -1, &statement, &sql) != SQLITE_OK) {
            fprintf(stderr, "%s\n", sqlite3_errmsg(db));
            return 2;
        }
        /* A comment gives no statement. */
        if (!statement) continue;
        print_rows(statement);
        if (sqlite3_finalize(statement) != SQLITE_OK) {
            printf("Error: %s\n", sqlite3_errmsg(db));
            has_failed = 1;
        }
    }
    return sqlite3_close(db) != SQLITE_OK ? 2 : has_failed;
}
