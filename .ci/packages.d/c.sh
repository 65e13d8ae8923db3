# `make static` and `make install` in a fresh clone, and the C example against what they install.
source .ci/packages.d/common.bash
apt_install libsqlite3-dev g++
sqlite=$(bundled_sqlite)
git clone --quiet "$REPOSITORY" "$WORK/c"
cd "$WORK/c"

prefix=$WORK/c-prefix
archive=$prefix/lib/libsegsub.a
unoptimised make static
make install PREFIX="$prefix" CARGO=false
# The standard library's objects hold LLVM bitcode, which a plugin of nm would try to read.
entry_points() { readelf --syms --wide "$archive" | awk '$5 == "GLOBAL" && $7 != "UND" && $8 ~ /^sqlite3/ { print $8 }'; }
expect_output sqlite3_segsub_init entry_points

compile() { cc -std=c99 -Wall -Wextra -Werror -I "$prefix/include" "$@" -lpthread -ldl -lm; }
found="Search: One statement indexes a table"

# With the system's SQLite, beside another extension's entry point.
echo 'int sqlite3_extension_init(void) { return 0; }' >other-extension.c
compile examples/c/search.c other-extension.c "$archive" -lsqlite3 -o with-system-sqlite
expect_output "$found" ./with-system-sqlite "serch tabel"

# With a SQLite that cannot load extensions, and so passes a null API table to the entry point that register.c names.
omitted=(-DSQLITE_OMIT_LOAD_EXTENSION -DSQLITE_OMIT_UTF16)
cc -w -c "${omitted[@]}" -DSQLITE_EXTRA_INIT=register_segsub "$sqlite/sqlite3.c"
compile "${omitted[@]}" -I "$sqlite" examples/c/{search,register}.c "$archive" sqlite3.o -o without-loading
expect_output "$found" ./without-loading "serch tabel"

# The header declares a C function in C++ too.
printf '#include <segsub.h>\nint main(int n, char **) { return n < 0 && sqlite3_segsub_init(0, 0, 0); }\n' >header.cpp
c++ -Wall -Werror -I "$prefix/include" header.cpp "$archive" -lsqlite3 -lpthread -ldl -lm -o from-c++

make uninstall PREFIX="$prefix"
expect_output "" find "$prefix" -type f
