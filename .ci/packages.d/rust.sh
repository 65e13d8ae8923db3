# Each Rust example as a crate outside the checkout, with its paths turned into the git URL.
source .ci/packages.d/common.bash

# Arguments: the example, a crate that it must do without, and what it prints.
test_example() (
    mkdir "$WORK/$1"
    # Our lock file is the starting point, so that a new release of a dependency cannot change the result.
    cp -r "examples/$1"/{Cargo.toml,src} Cargo.lock "$WORK/$1"
    cd "$WORK/$1"
    sed -i -E "s|path = \"\.\./[^\"]*\"|git = \"$REPOSITORY\"|" Cargo.toml
    expect_output "$3" cargo run --quiet
    cargo clippy --quiet -- -D warnings
    cargo tree --prefix none >dependencies
    if grep "^$2 " dependencies; then
        echo "$1 must not depend on $2" >&2
        exit 1
    fi
    cp "$LAST_RELEASE/examples/$1/src/main.rs" src
    expect_output "$3" cargo run --quiet
)

unoptimised test_example rust-library sqlite-loadable 'segment "seg" at 4
segment "tab" at 12
5 words shared in 2 blocks'

unoptimised test_example rust-rusqlite bindgen 'segment "seg" at 5
segment "tab" at 13'
