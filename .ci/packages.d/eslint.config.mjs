import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/target/", "**/.venv/"] },
  js.configs.recommended,
  { files: ["bindings/node/**"], languageOptions: { globals: globals.node } },
  { files: ["bindings/node/*.js"], languageOptions: { sourceType: "commonjs" } },
  { files: ["examples/search/*.js"], languageOptions: { globals: globals.browser } },
];
