"""A kind of table: what its columns can mean, and the rules by which it and they are recognised."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from goalprog.importing.evidence import Rule
from goalprog.importing.survey.clues import ColumnClues, TableClues

ColumnRule = Rule[ColumnClues]
TableRule = Rule[TableClues]


@dataclass(frozen=True, eq=False)
class TableKind:
    """A kind of table, such as a list of products or an order book."""

    name: str
    label: str
    # The words for each meaning that its columns can have, beside "skip".
    meanings: Mapping[str, str]
    column_rules: Sequence[ColumnRule]
    # Their meaning is this kind's name. They see the meanings of the columns that are clear.
    table_rules: Sequence[TableRule]
    # The meanings whose cells are names, dates or other text rather than figures.
    of_text: Collection[str] = ()
    # The meanings that only one column can have. If several have the evidence for one, the user is asked.
    single: Collection[str] = ()
    # Whether it may also be written with its headings down the first column.
    may_be_turned: bool = False
    # Returns the meanings of the columns that hold names, by place, before the column rules see the others.
    naming: Callable[[TableClues], dict[int, str]] | None = None
