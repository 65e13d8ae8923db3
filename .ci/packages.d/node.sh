# The same tests in two projects: one installs the packed tarball, the other the git URL.
source .ci/packages.d/common.bash
use_node_tools

# better-sqlite3 is compiled from the headers beside Node, with no download but npm's. Its speed does not matter here.
if [ ! -f "$node_tools/node_modules/better-sqlite3/build/Release/better_sqlite3.node" ]; then
    command -v g++ >/dev/null || apt_install g++
    command -v python3 >/dev/null || apt_install python3
    prefix=$(node -p 'path.resolve(process.execPath, "../..")')
    (cd "$node_tools" && CFLAGS=-O0 CXXFLAGS=-O0 npm_config_nodedir=$prefix npm_config_build_from_source=true \
        npm rebuild --loglevel error better-sqlite3)
fi

# Projects find better-sqlite3 in their parent folder, so that it is not compiled for each.
mkdir "$WORK/node"
ln -s "$node_tools/node_modules" "$WORK/node/node_modules"

test_in_new_project() {
    local project
    project=$(mktemp -d -p "$WORK/node")
    cp bindings/node/test/* "$project"
    cp "$LAST_RELEASE/bindings/node/test/load.test.mjs" "$project/last-release.test.mjs"
    cp "$LAST_RELEASE/bindings/node/test/types.mts" "$project/last-release.mts"
    (
        cd "$project"
        echo '{}' >package.json
        npm install "$1"
        node --test
        tsc --noEmit --strict --module nodenext types.mts last-release.mts
    )
}

npm pack --loglevel warn --pack-destination "$WORK"
test_in_new_project "$WORK"/sqlite-segsub-*.tgz
unoptimised test_in_new_project "git+$REPOSITORY"
