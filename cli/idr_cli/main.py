"""The entry point of the `idr` command: it finds the subcommand, and reports its errors."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import click

from idr import __version__
from idr.errors import FileRefused, IdrError, InvalidInput, StorageError
from idr_cli import commands
from idr_cli.terminal import printable

# Each is imported when it is run: `idr resolve` should not wait for a web server to load.
_COMMANDS = {module.name.rstrip("_"): module.name for module in iter_modules(commands.__path__)}


class _Commands(click.Group):
    """A group with one command for each module of `commands`."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"idr_cli.commands.{_COMMANDS[cmd_name]}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        """Run the command, and turn an error into a message and an exit status.

        The status is 2 for bad input, 3 if the store or the network failed, and otherwise 1.
        """
        try:
            return super().invoke(ctx)
        except InvalidInput as error:
            _fail(2, *(f"{fault.field}: {fault.message}" for fault in error.faults))
        except FileRefused as error:
            _fail(2, str(error))
        except IdrError as error:
            _fail(3 if isinstance(error, StorageError) else 1, str(error))
        except BrokenPipeError:
            raise  # click ends quietly, as `idr export | head` should
        except OSError as error:
            _fail(2, f"{error.filename}: {error.strerror}" if error.filename else str(error))


def _fail(status: int, *lines: str) -> None:
    for line in lines:
        click.echo(f"Error: {printable(line)}", err=True)
    raise SystemExit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="serverless-idr")
def main() -> None:
    """Run and manage an identity resolver.

    Commands work on the embedded store in --data DIR, or on the S3 bucket that
    OBJECT_STORAGE_BUCKET_NAME names. With --url and API_KEY, they work on a deployed resolver.
    """
