# `make install` into a staging folder, a query through the shell, and `make uninstall`.
source .ci/packages.d/common.bash
where=(DESTDIR="$WORK/staging area" PREFIX=/opt/segsub)

make
make install "${where[@]}"
(
    cd "$WORK"
    expect_output 2 sqlite3 -bail :memory: ".load 'staging area/opt/segsub/lib/libsegsub'" \
        "SELECT min_segments('src/segment_table.rs', 'segtab')"
)
make uninstall "${where[@]}"
expect_output "" find "$WORK/staging area" -type f
