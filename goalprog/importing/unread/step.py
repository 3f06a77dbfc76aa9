"""The assembly's last step, which gathers all that it has not read."""

from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.picks import is_picked
from goalprog.importing.plant.stray_figures import amendments_of
from goalprog.importing.unread.remarks import doubt_passages
from goalprog.importing.unread.tables import doubt_strangers, doubt_tables


def doubt_what_is_unread(assembly: Assembly) -> None:
    """Add a doubt for each table, row and passage that could change the plan, and follow the user's picks."""
    amendments = amendments_of(assembly)
    doubt_tables(assembly)
    doubt_strangers(assembly)
    doubt_passages(assembly, amendments)
    for doubt in assembly.doubts:
        if doubt.figure and is_picked(doubt.title, assembly.ledger):
            text = f"No product uses anything called {doubt.title}. What is its figure?"
            amendments.ask_about(doubt.title, doubt.figure, doubt.title, text)
