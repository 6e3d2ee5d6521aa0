"""Runs the `idr` command as `python -m idr_cli`."""

from idr_cli.main import main

if __name__ == "__main__":
    main(prog_name="idr")
