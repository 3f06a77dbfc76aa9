"""The form in which a column of any of a plant's tables is declared."""

from dataclasses import dataclass
from typing import Literal

Group = Literal["products", "machines", "resources", "operations", "changeovers", "orders", "downtime"]
# A "total" is in the unit of the column that it stands under. A "moment" is a working time or a date.
Unit = Literal["text", "money", "time", "amount", "resource", "total", "moment"]


@dataclass(frozen=True)
class Column:
    """The declaration of one kind of column: what it means, which entries it takes and how it is stored.

    A special row is declared the same way, since it is a column of the list of machines or resources.
    """

    # Its heading in a file, up to the colon.
    kind: str
    # The field that it fills in a record, such as `Product` or `Limit`. It is "" if no record has the entry.
    field: str
    unit: Unit
    # Its name in the import's matching step.
    meaning: str = ""
    # Its help text in the editor.
    help: str | None = None
    # A regular expression for the other words that a further table's heading, or a special row, may have.
    synonyms: str = ""
    # The value that an empty cell stands for.
    default: float | str = 0.0
    # Why an empty cell is a fault, if it is one.
    if_empty: str = ""
    # Why 0 is a fault, if it is one.
    if_zero: str = ""
    # If it counts something, the most that it may be. It then takes only whole numbers from 1.
    most: int = 0
    # Whatever this says, an entry for a machine may never be negative.
    may_be_negative: bool = False
    # The kind of another column that it must not exceed, and what to say if it does.
    at_most: tuple[str, str] | None = None
    # When a draft has this column. An "added" one is there once the file or the user has put it there.
    # A "filled" one is there only while it has an entry.
    presence: Literal["always", "added", "filled"] = "always"
    # The group for which the column is repeated, if there is one copy for each machine or resource.
    per: Group | None = None
    # How a sentence names it, if not by its kind. "{}" stands for the machine or resource of a copy.
    phrase: str = ""
    # The groups that a special row applies to.
    groups: tuple[Group, ...] = ("machines", "resources")
    # Its key in the project file, if that is not its kind.
    stored_as: str = ""
    # Whether it is one of the inputs of a product that a what-if can change.
    is_lever: bool = False
