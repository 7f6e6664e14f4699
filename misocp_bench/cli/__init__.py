"""The command line. A command parses, calls and prints. It imports what is slow only when it runs."""

import signal
import sys
import threading
import warnings
from typing import Any

import click

from misocp_bench.cli import files, hunting, instances, results, solvers, solving
from misocp_bench.cli.terminal import ProgressLog
from misocp_bench.harness.process.pool import require_unix
from misocp_bench.support.errors import CheckFailed, InputError
from misocp_bench.version import __version__

_COMMANDS_THAT_RUN_SOLVERS = ("solvers", "run", "hunt", "shrink")


class _Commands(click.Group):
    """Lists the commands in the order of use, and turns errors into messages and exit codes."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        warnings.showwarning = lambda message, *_, **__: click.echo(f"Warning: {message}", err=True)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with ProgressLog() as ctx.obj:
                return super().invoke(ctx)
        except InputError as error:
            message, code = f"Error: {error}", 2
        except CheckFailed as error:
            message, code = str(error), 1
        except KeyboardInterrupt:
            message, code = "Stopped. What had finished is stored.", 130
        except BrokenPipeError:
            raise
        except OSError as error:
            message, code = f"Error: {error.filename or 'the system says'}: {error.strerror or error}", 2
        except MemoryError:
            message, code = "Error: this machine's memory is too small for that input", 2
        click.echo(message, err=True)
        sys.exit(code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__, prog_name="misocp-bench")
def main() -> None:
    """MISOCP instances with proved optima, and a harness that judges solvers on them.

    Exit codes: 0 done, 1 a check or comparison failed, 2 bad input.
    """
    if click.get_current_context().invoked_subcommand in _COMMANDS_THAT_RUN_SOLVERS:
        require_unix()


for module in (instances, solvers, solving, files, results, hunting):
    for command in module.COMMANDS:
        main.add_command(command)
