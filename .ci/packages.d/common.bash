# What the steps share. Tools are installed on first use, and kept outside the checkout for the next run.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/segsub-packages

# Fails unless the command prints exactly the first argument.
expect_output() {
    local expected=$1 actual
    shift
    actual=$("$@")
    diff -u --label expected --label "$*" <(echo "$expected") <(echo "$actual")
    echo "ok: $*"
}

apt_install() {
    if [ "$(id -u)" != 0 ]; then
        echo "Install these Debian packages, or their like, first: $*" >&2
        return 1
    fi
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
}

# Prints the first Python that can make a virtual environment and load SQLite extensions.
find_python() {
    local python
    for python in python3 /usr/bin/python3; do
        if "$python" -c 'import ensurepip, sqlite3; sqlite3.Connection.load_extension' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    return 1
}

use_python_tools() {
    if [ ! -x "$cache/venv/bin/pip" ]; then
        find_python >/dev/null || apt_install python3 python3-venv
        "$(find_python)" -m venv "$cache/venv"
    fi
    PATH=$cache/venv/bin:$PATH
    pip install --quiet --requirement .ci/packages.d/requirements.txt
}

use_node_tools() {
    command -v npm >/dev/null || apt_install nodejs npm
    if [ "$(node -p 'parseInt(process.versions.node)')" -lt 20 ]; then
        echo "Node 20 or later is needed, found $(node --version)" >&2
        return 1
    fi
    command -v g++ >/dev/null || apt_install g++
    command -v python3 >/dev/null || apt_install python3
    # better-sqlite3 is compiled for one version of Node, from the headers beside it, with no download but npm's.
    node_tools=$cache/node-$(node --version)
    local prefix
    prefix=$(node -p 'path.resolve(process.execPath, "../..")')
    mkdir -p "$node_tools"
    cp .ci/packages.d/{package.json,package-lock.json,eslint.config.mjs} "$node_tools"
    (cd "$node_tools" && npm_config_nodedir=$prefix npm_config_build_from_source=true npm install --loglevel error)
    PATH=$node_tools/node_modules/.bin:$PATH
}
