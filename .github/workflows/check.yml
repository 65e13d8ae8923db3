# Checks each pull request with nothing but the clone.
name: Check

on:
  pull_request:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: check-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

env:
  # Each build is made once, and none is run in a debugger.
  CARGO_INCREMENTAL: "0"
  CARGO_PROFILE_DEV_DEBUG: "0"

jobs:
  linux:
    runs-on: ubuntu-24.04
    # Some heavy tests read Debian 12's own files. The version of Rust is fixed, so that a new lint fails no pull request.
    container: rust:1.95-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - run: .ci/check

  macos:
    runs-on: macos-15
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: dtolnay/rust-toolchain@stable
      - name: Install a sqlite3 shell that can load extensions, which Apple's cannot
        run: |
          brew install sqlite
          echo "SEGSUB_SQLITE3=$(brew --prefix sqlite)/bin/sqlite3" >> "$GITHUB_ENV"
      - run: cargo test --locked

  windows:
    runs-on: windows-2025
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: dtolnay/rust-toolchain@stable
      - name: Install the sqlite3 shell
        run: choco install sqlite --yes --no-progress
      - run: cargo test --locked
