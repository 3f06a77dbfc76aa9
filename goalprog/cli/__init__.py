"""The goalprog command."""

from goalprog.cli.commands import main

__all__ = ["main"]
