"""Run the command that the user named, and turn its outcome into an exit code."""

import errno
import sys
import warnings
from contextlib import suppress

from goalprog.cli import commands
from goalprog.cli.arguments import parse_command_line
from goalprog.cli.progress import interrupted
from goalprog.cli.streams import drop_unwritable_output, prepare_streams
from models.errors import GoalprogError, InputError, NoPlanError, UnboundedError

EXIT_SUCCESS = 0
EXIT_SOLVER_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_NO_PLAN = 3
EXIT_INTERRUPTED = 130

_FAULTS_OF_WRITING = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF)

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
    prepare_streams()
    interrupted.clear()
    try:
        _run(sys.argv[1:] if arguments is None else arguments)
    except GoalprogError as error:
        _complain(str(error))
        return _exit_code_for(error)
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        pass
    except OSError as error:
        _complain(_refusal_words(error))
        return EXIT_BAD_INPUT
    except MemoryError:
        _complain("There is not enough memory. Close other programs, or raise the limit on memory.")
        return EXIT_SOLVER_FAILED
    finally:
        drop_unwritable_output()

    if interrupted.is_set():
        return EXIT_INTERRUPTED
    return EXIT_SUCCESS


def _run(arguments: list[str]) -> None:
    try:
        command, options = parse_command_line(arguments)
        if command == "report":
            from goalprog.presentation.charts.renderer import check_renderer

            # The charts come last, and nobody should wait for the solving to learn that they cannot be drawn.
            check_renderer()
        with warnings.catch_warnings():
            # The public functions warn their caller, which is `commands`. It words those notes itself.
            warnings.filterwarnings("ignore", category=UserWarning, module=commands.__name__)
            COMMANDS[command](options)
    finally:
        sys.stdout.flush()


def _complain(message: str) -> None:
    # If standard error is full too, the exit code is all that can be said.
    with suppress(OSError):
        print(message, file=sys.stderr)


def _refusal_words(error: OSError) -> str:
    """Return a message for something that the operating system has refused."""
    cause = error.strerror or str(error)
    if error.filename:
        return f"Cannot use {error.filename}: {cause}."
    if error.errno in _FAULTS_OF_WRITING:
        return f"Cannot write the output: {cause}. Any part of it that was printed is incomplete."
    return f"The command cannot go on: {cause}."


def _exit_code_for(error: GoalprogError) -> int:
    if isinstance(error, InputError):
        return EXIT_BAD_INPUT
    if isinstance(error, NoPlanError | UnboundedError):
        return EXIT_NO_PLAN
    return EXIT_SOLVER_FAILED
