/* Shows that a panic in the linked library becomes an SQL error, and that the connection carries on.
   No query causes a panic, so this hands the library an API table with a gap: calling the missing function panics. */
#define SQLITE_CORE
#include <stdio.h>

#include "segsub.h"
#include "sqlite3ext.h"

/* Enough to register the functions and to report an error, but not to return a value. */
static const sqlite3_api_routines INCOMPLETE = {
    .create_collation_v2 = sqlite3_create_collation_v2,
    .create_function_v2 = sqlite3_create_function_v2,
    .create_module_v2 = sqlite3_create_module_v2,
    .libversion_number = sqlite3_libversion_number,
    .result_error = sqlite3_result_error,
    .result_error_code = sqlite3_result_error_code,
    .user_data = sqlite3_user_data,
};

static void print_outcome(sqlite3 *db, const sqlite3_api_routines *api) {
    if (sqlite3_segsub_init(db, NULL, api) == SQLITE_OK) {
        sqlite3_exec(db, "SELECT seg_version()", NULL, NULL, NULL);
        puts(sqlite3_errmsg(db));
    }
}

int main(void) {
    sqlite3 *db;
    sqlite3_open(":memory:", &db);
    print_outcome(db, &INCOMPLETE);
    print_outcome(db, NULL);
    return sqlite3_close(db);
}
