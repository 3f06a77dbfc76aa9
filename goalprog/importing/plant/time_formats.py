"""What the cell beside a time says that it is in: "MIN", "Parts/Hr", or a code such as "PH"."""

from functools import lru_cache

from goalprog.importing.headings import Heading, heading_of

# The standard formats of Epicor, which others have taken over.
_CODES = {
    "HP": "hours per piece",
    "MP": "minutes per piece",
    "SP": "seconds per piece",
    "PH": "pieces per hour",
    "PM": "pieces per minute",
}


@lru_cache(maxsize=2**10)
def format_of(text: str) -> Heading:
    """Return the unit, the span and the count that a cell in a column of units states."""
    return heading_of(f"({_CODES.get(text, text)})")
