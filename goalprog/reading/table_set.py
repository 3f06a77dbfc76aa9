"""Telling a plant's tables apart among the sheets of a workbook or the files of a folder.

A table is known by its name. A file of that name is that table, so a column that it lacks is a fault. A
workbook may have an unrelated sheet called Orders, so there the sheet must have the table's columns too.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from goalprog.reading.advice import SHOP_HEADINGS_HELP
from goalprog.reading.further_layouts import (
    FURTHER_TABLES,
    further_layout,
    is_grid,
    missing_headings,
    required_kinds,
)
from goalprog.reading.layout import Layout
from goalprog.reading.rough_numbers import is_number
from goalprog.reading.sheet import Sheet, few_of, text_of
from goalprog.tables.columns import HOURS, Group, Key, declared
from goalprog.tables.files import heading_of
from goalprog.tables.text import shortened, tidy_name
from models.errors import InputError, listed

_TABLE_NAMES = ("products", *FURTHER_TABLES)
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
# A table's name, perhaps after the name of the workbook that it was exported from, or before the number
# that a browser gives a second download.
_TABLE_NAME = re.compile(r"(?:.* - )?(?P<name>[a-z]+?)s?(?: ?\(\d+\))?")


@dataclass(frozen=True)
class NamedSheet:
    """A sheet, with what messages call it and which table its name says that it is, if any."""

    sheet: Sheet
    title: str
    table: str = ""
    # Whether it is that table even if it lacks the columns.
    is_certain: bool = True


@dataclass(frozen=True)
class TableSet:
    """The further tables of a plant, and the sheets that are left, among which is its shop table."""

    other_sheets: Sequence[NamedSheet] = ()
    further: dict[Group, Layout] = field(default_factory=dict)
    # A note for each sheet that is named as a further table and was left out, by the sheet's name.
    notes: dict[str, str] = field(default_factory=dict)
    # Why the tables cannot be taken as they are.
    faults: Sequence[str] = ()

    @property
    def needs_times(self) -> bool:
        """Whether the shop table must have time columns."""
        return "operations" not in self.further

    @property
    def shop_sheets(self) -> list[Sheet]:
        """The sheets that may be the shop table. Beside further tables, one named for it goes first."""
        named = [named for named in self.other_sheets if named.table == "products"]
        if named and (self.further or named[0].is_certain):
            return [named_sheet.sheet for named_sheet in named]
        return [named_sheet.sheet for named_sheet in self.other_sheets]

    def titled(self, shop: Layout) -> Layout:
        """Return the shop table's layout with its title, if there are other tables to tell it from."""
        if not self.further:
            return shop
        titles = [
            named.title for named in self.other_sheets if shop.sheet in (named.sheet, named.sheet.turned)
        ]
        titles += [named.title for named in self.other_sheets if named.sheet.name == shop.sheet.name]
        return replace(shop, title=titles[0])


def table_named(name: str) -> str:
    """Return the table that a sheet's or a file's name stands for, such as "orders", or else ""."""
    match = _TABLE_NAME.fullmatch(re.sub(r"(?<=change)[ -](?=over)", "", tidy_name(name).lower()))
    if not match:
        return ""
    return next((table for table in _TABLE_NAMES if table.removesuffix("s") == match["name"]), "")


def named_sheets(file_name: str, sheets: Sequence[Sheet], is_alone: bool) -> list[NamedSheet]:
    """Return a file's sheets with their titles and tables. `is_alone` says that the plant has no other."""
    file_title = shortened(PurePath(file_name).name)
    table = table_named(PurePath(file_name).stem)
    if len(sheets) == 1 and is_alone:
        return [NamedSheet(sheets[0], file_title, "products")]
    if len(sheets) == 1 and (table or not sheets[0].name):
        return [NamedSheet(sheets[0], file_title, table)]
    named = []
    for sheet in sheets:
        title = (
            f"Sheet '{shortened(sheet.name)}'"
            if is_alone
            else f"{file_title}, sheet '{shortened(sheet.name)}'"
        )
        named.append(NamedSheet(sheet, title, table_named(sheet.name), is_certain=False))
    return named


def table_files(folder: Path) -> tuple[list[Path], list[str]]:
    """Return the files of a folder that hold a plant's tables, and a note on those that are left out."""
    try:
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in _TABLE_SUFFIXES)
    except OSError as error:
        raise InputError(f"Cannot read {folder}: {error.strerror}.") from None
    # Editors and file managers leave hidden companions beside a file.
    paths = [path for path in paths if not path.name.startswith((".", "~$"))]
    tables = [path for path in paths if table_named(path.stem)]
    names = listed([f"{table}.csv" for table in FURTHER_TABLES])
    if not any(table_named(path.stem) == "products" for path in tables):
        raise InputError(
            f"The folder {folder} has no products.csv. A plant's folder has that, and may have {names}."
        )
    left_out = [shortened(path.name) for path in paths if path not in tables]
    if not left_out:
        return tables, []
    return tables, [f"Left out: {few_of(left_out)}. Beside products.csv, a plant's tables are {names}."]


def notes_on_companions(file: Path) -> list[str]:
    """Return a note if this is the products.csv of a folder with further tables, which it does not bring."""
    if file.name.lower() != "products.csv":
        return []
    companions = [f"{table}.csv" for table in FURTHER_TABLES if file.with_name(f"{table}.csv").is_file()]
    if not companions:
        return []
    return [f"Only {file.name} was read. To read {listed(companions)} too, give their folder instead."]


def headings_help(file_name: str) -> str:
    """Return a sentence on the headings of the table that a file is named for, or of the shop table."""
    table = table_named(PurePath(file_name).stem)
    for group in FURTHER_TABLES:
        if group == table:
            return _headings_of(group)
    return SHOP_HEADINGS_HELP


def _headings_of(group: Group) -> str:
    keys = [Key(column.kind, group) for column in declared(group)]
    required = [heading_of(key) for key in keys if key.kind in required_kinds(group)]
    optional = [heading_of(key) for key in keys if key.kind not in required_kinds(group)]
    return f"A table of {group} has the headings {listed(required)}, and may have {listed(optional)}."


def find_tables(sheets: Sequence[NamedSheet]) -> TableSet:
    """Return the further tables among these sheets, with any faults that keep one from being read."""
    layouts = {
        named: replace(further_layout(named.sheet, group), title=named.title)
        for named in sheets
        for group in FURTHER_TABLES
        if named.table == group and named.sheet.rows
    }
    # A synonym is trusted only once the file has shown that it is meant as a set of tables.
    is_set = any(named.is_certain or _is_plainly_a_table(layout, sheets) for named, layout in layouts.items())

    # Beside a table of operations, a sheet called Orders is no coincidence either.
    has_operations = is_set and any(
        layout.group == "operations" and not missing_headings(layout) for layout in layouts.values()
    )

    further: dict[Group, Layout] = {}
    taken = {named for named in sheets if not named.sheet.rows}
    faults = []
    notes = {}
    for named, layout in layouts.items():
        missing = missing_headings(layout)
        if missing or not is_set:
            lack = f"has no column {listed(missing)}" if missing else "has other headings"
            if named.is_certain or (has_operations and layout.group not in ("machines", "downtime")):
                faults.append(f"{named.title} {lack}. {_headings_of(layout.group)}")
            else:
                help_text = _headings_of(layout.group)
                notes[named.sheet.name] = f"{named.title} was left out, since it {lack}. {help_text}"
        elif layout.group in further:
            faults.append(
                f"{further[layout.group].title} and {named.title} are both {layout.group}. Keep one."
            )
        else:
            further[layout.group] = _in_full(layout)
            taken.add(named)

    others = [named for named in sheets if named not in taken]
    if not others:
        faults.append(f"There is no table of products. {SHOP_HEADINGS_HELP}")
    in_order = {group: further[group] for group in FURTHER_TABLES if group in further}
    return TableSet(others, in_order, notes, faults)


def _is_plainly_a_table(layout: Layout, sheets: Sequence[NamedSheet]) -> bool:
    """Return whether a sheet has its table's required columns, each under its documented heading.

    A grid has no such headings, so it must name a product or a family from one of the other sheets.
    """
    if is_grid(layout):
        names = {role.name.casefold() for role in layout.roles if role.name}
        others = [named.sheet for named in sheets if named.table != "changeovers"]
        columns = (
            {text_of(cell).casefold() for cell in cells} for sheet in others for cells in sheet.columns
        )
        return any(texts & {"product", "family"} and texts & names for texts in columns)
    documented = {role.kind for role in layout.roles if not role.is_synonym} - {"skip"}
    if layout.group == "machines":
        # A list of machines with their hours a week, or with nothing that is read, is just such a list.
        has_facts = bool(documented - {"name", HOURS.kind}) or has_working_hours(layout)
        return "name" in documented and has_facts
    return documented >= set(required_kinds(layout.group))


def has_working_hours(machines: Layout) -> bool:
    """Return whether a table of machines has a column of hours with more in it than totals such as 40."""
    columns = machines.columns(HOURS.kind)
    cells = (machines.sheet.rows[row][column] for column in columns for row in machines.row_kinds)
    return any(cell != "" and not is_number(cell) for cell in cells)


def _in_full(layout: Layout) -> Layout:
    if not layout.sheet.read_whole:
        return layout
    return replace(further_layout(layout.sheet.whole, layout.group), title=layout.title)
