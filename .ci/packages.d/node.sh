# The same tests in two projects: one installs the packed tarball, the other the git URL.
source .ci/packages.d/common.bash
use_node_tools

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
test_in_new_project "git+$REPOSITORY"
