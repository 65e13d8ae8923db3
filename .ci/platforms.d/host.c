/* Stands in for the sqlite3 shell on other platforms: loads a library, and prints the rows of the SQL on its input.
   Usage: host LIBRARY DATABASE */
#include <stdio.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "sqlite3.h"

static int print_row(void *unused, int count, char **values, char **names) {
    for (int i = 0; i < count; i++) {
        printf("%s%c", values[i] ? values[i] : "", i + 1 < count ? '|' : '\n');
    }
    return 0;
}

int main(int argc, char **argv) {
#ifdef _WIN32
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    sqlite3 *db;
    if (argc != 3 || sqlite3_open(argv[2], &db) != SQLITE_OK) {
        fputs("usage: host LIBRARY DATABASE\n", stderr);
        return 2;
    }
    sqlite3_str *sql = sqlite3_str_new(db);
    for (int byte; (byte = getchar()) != EOF;) {
        sqlite3_str_appendchar(sql, 1, (char)byte);
    }
    char *error = NULL;
    sqlite3_enable_load_extension(db, 1);
    if (sqlite3_load_extension(db, argv[1], NULL, &error) != SQLITE_OK ||
        sqlite3_exec(db, sqlite3_str_finish(sql), print_row, NULL, &error) != SQLITE_OK) {
        fprintf(stderr, "%s\n", error);
        return 1;
    }
    return sqlite3_close(db);
}
