"""Builds the library with Cargo and puts it in the wheel."""

import json
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def build_library(root: str) -> Path:
    """Returns the path that Cargo reports, since settings can move its target folder."""
    cargo = shutil.which("cargo")
    if cargo is None:
        raise RuntimeError("Building sqlite-segsub needs Rust, and cargo is not on PATH. See https://rustup.rs")
    command = [cargo, "build", "--release", "--lib", "--locked", "--message-format=json-render-diagnostics"]
    report = subprocess.run(command, cwd=root, check=True, stdout=subprocess.PIPE).stdout
    for message in map(json.loads, report.splitlines()):
        if message["reason"] == "compiler-artifact" and message["target"]["name"] == "segsub":
            for path in map(Path, message["filenames"]):
                if path.suffix in (".so", ".dylib", ".dll"):
                    return path
    raise RuntimeError("Cargo built no shared library for this target")


def platform_tag() -> str:
    if sys.platform == "darwin":
        # Python may be a universal binary, but Cargo builds for one processor.
        oldest = os.environ.get("MACOSX_DEPLOYMENT_TARGET", "11").split(".")[0]
        name = f"macosx-{max(int(oldest), 11)}.0-{platform.machine()}"
    else:
        name = sysconfig.get_platform()
    return name.replace("-", "_").replace(".", "_")


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = build_library(self.root)
        in_package = f"sqlite_segsub/libsegsub{library.suffix}"
        if version == "editable":
            beside_source = Path(__file__).parent / in_package
            # Writing over a library crashes the processes that have it loaded.
            beside_source.unlink(missing_ok=True)
            shutil.copy(library, beside_source)
        else:
            build_data["force_include"][str(library)] = in_package
        build_data["pure_python"] = False
        # The library uses nothing of Python's C API, so one wheel serves every version.
        build_data["tag"] = f"py3-none-{platform_tag()}"
