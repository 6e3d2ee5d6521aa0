"""One module for each command of `idr`.

`main` lists every module here as a command of the same name, and runs its `command`. So code that
commands share lives outside this folder. A command's docstring is its --help.
"""
