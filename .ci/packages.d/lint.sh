# Style and types of all that is not in the crate.
source .ci/packages.d/common.bash
use_python_tools
use_node_tools

ruff check --no-cache
ruff format --no-cache --check
mypy --cache-dir "$cache/mypy"

eslint --config "$node_tools/eslint.config.mjs" --max-warnings 0 .
check_js=(tsc --noEmit --strict --allowJs --checkJs --target es2022)
"${check_js[@]}" --module nodenext --typeRoots "$node_tools/node_modules/@types" --types node bindings/node/*.js
"${check_js[@]}" --module es2022 --moduleDetection force examples/search/page.js

# SC2164 asks to check each cd, which the -e that steps run under already does.
shellcheck --shell bash --exclude SC2164 --external-sources .ci/{packages,platforms,release,run} .ci/packages.d/*sh .github/build-release
check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
rustfmt --check --edition 2024 examples/*/src/main.rs
