"""Adds a stub to the wheel for each old module path, so that type checkers can follow it."""

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class OldNameStubs(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        table = runpy.run_path(str(Path(self.root, "layers/idr/_old_names/table.py")))
        self._folder = tempfile.TemporaryDirectory()  # it goes when the build ends
        for old, present in table["MODULES"].items():
            lines = [f"from {present} import *"]
            for name, place in table["NAMES"].get(old, {}).items():
                module, _, new = place.rpartition(":")
                lines += [f"from {module or present} import {new} as _{name}", f"{name} = _{name}"]
            stub = Path(self._folder.name, old)
            stub.write_text("\n".join(lines) + "\n")
            is_package = any(other.startswith(old + ".") for other in table["MODULES"])
            path = old.replace(".", "/") + ("/__init__.pyi" if is_package else ".pyi")
            build_data["force_include"][str(stub)] = path
