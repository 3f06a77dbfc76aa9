"""Run the command that the user named, and turn its outcome into an exit code."""

import io
import os
import sys
import warnings

from goalprog.cli import commands
from goalprog.cli.arguments import parse_command_line
from goalprog.cli.progress import interrupted
from models.errors import GoalprogError, InputError, NoPlanError, UnboundedError

EXIT_SUCCESS = 0
EXIT_SOLVER_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_NO_PLAN = 3
EXIT_INTERRUPTED = 130

COMMANDS = {
    "app": commands.run_app,
    "solve": commands.run_solve,
    "frontier": commands.run_frontier,
    "compromise": commands.run_compromise,
    "sweep": commands.run_sweep,
    "report": commands.run_report,
    "import": commands.run_import,
    "sheets": commands.run_sheets,
    "model": commands.run_model,
}


def main(arguments: list[str] | None = None) -> int:
    """Run goalprog with these arguments, or else with those of the process, and return the exit code."""
    _set_encodings()
    interrupted.clear()
    if arguments is None:
        arguments = sys.argv[1:]
    command, options = parse_command_line(arguments)

    try:
        with warnings.catch_warnings():
            # The public functions warn their caller, which is `commands`. It words those notes itself.
            warnings.filterwarnings("ignore", category=UserWarning, module=commands.__name__)
            COMMANDS[command](options)
        sys.stdout.flush()
    except GoalprogError as error:
        print(error, file=sys.stderr)
        return _exit_code_for(error)
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    if interrupted.is_set():
        return EXIT_INTERRUPTED
    return EXIT_SUCCESS


def _exit_code_for(error: GoalprogError) -> int:
    if isinstance(error, InputError):
        return EXIT_BAD_INPUT
    if isinstance(error, NoPlanError | UnboundedError):
        return EXIT_NO_PLAN
    return EXIT_SOLVER_FAILED


def _set_encodings() -> None:
    """Give pipes and files UTF-8, because a Windows code page cannot spell every name.

    A terminal keeps its own encoding, and shows a replacement for each character that it lacks.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="replace")
