"""Which modules a program loads."""

import subprocess
import sys
from importlib.util import find_spec


def loaded(program, among):
    """Those of the modules `among` that the program loads, in a process of its own."""
    for name in among:
        # A module that has been renamed is never loaded, and its test would pass for ever.
        assert find_spec(name).origin, f"{name} is not a file"
    script = f"{program}\nimport sys; print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    return set(among) & set(output.splitlines()[-1].split())
