"""This package is the goalprog command.

`dispatch.main` has `arguments` parse the command line, and then runs one of the functions in `commands`.
"""

from goalprog.cli.dispatch import main

__all__ = ["main"]
