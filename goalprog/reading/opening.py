"""From a file to a project, where there is nobody to ask."""

import os
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from goalprog.project import Project
from goalprog.reading.decoding import CODE_PAGES, decode
from goalprog.reading.delimited import text_sheet
from goalprog.reading.frames import frame_sheet, is_frame
from goalprog.reading.guessing import guess_layout, likeness
from goalprog.reading.layout import Layout
from goalprog.reading.numerals import SECONDS, Decimal
from goalprog.reading.sheet import Sheet
from goalprog.reading.table import read_table
from goalprog.reading.workbooks import is_workbook, workbook_sheets
from goalprog.saving.project_file import project_from_json
from goalprog.table.columns import INCOMES
from goalprog.table.draft import shortened, tidy_name
from goalprog.table.units import Units
from goalprog.table.vocabulary import documented_heading
from models.errors import InputError, listing
from models.plant.shop import Shop

if TYPE_CHECKING:
    import pandas as pd

MOST_MB = 20
COLUMNS = (
    "The headings are product, income, time:MACHINE, use:RESOURCE, min and max. A table may also have price "
    "in place of income, cost, setup:MACHINE, wait:MACHINE, setup cost, min lot, step, transfer and route."
)
OPTIONS = {"decimal": get_args(Decimal), "time_unit": tuple(SECONDS)}


def read_shop(
    path: "str | os.PathLike[str] | pd.DataFrame",
    *,
    sheet: str | None = None,
    decimal: Decimal | None = None,
    time_unit: str | None = None,
    encoding: str | None = None,
) -> Shop:
    """Read a shop table or a project file. What is left out or assumed comes as a UserWarning.

    Parameters
    ----------
    path : str, path-like or DataFrame
        A CSV, xlsx, xls or ods file, a project's JSON, or the table itself.
    sheet : str, optional
        The workbook's sheet, if several hold a table.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the table leaves it in doubt.
    time_unit : {"second", "minute", "hour", "day"}, optional
        What times without a unit are in. The others are converted to it.
    encoding : str, optional
        Of a text file, if the guess is wrong.

    Examples
    --------
    >>> read_shop("shop.csv")
    <Shop: 2 products, 2 machines, 1 resources>
    """
    project, notes = read_project(path, sheet=sheet, decimal=decimal, time_unit=time_unit, encoding=encoding)
    shop = replace(
        project.shop,
        _shop_type=project.shop_type,
        _whole_units=project.whole_units,
        _units=project.units,
        _draft=project.draft,
    )
    if notes:
        warnings.warn(listing(notes), stacklevel=2)
    return shop


def read_project(
    path: "str | os.PathLike[str] | pd.DataFrame",
    sheet: str | None = None,
    decimal: Decimal | None = None,
    time_unit: str | None = None,
    encoding: str | None = None,
) -> tuple[Project, list[str]]:
    """The project, and notes on what was left out or assumed."""
    for option, given in (("decimal", decimal), ("time_unit", time_unit)):
        if given is not None and given not in OPTIONS[option]:
            raise InputError(f"{option} must be {' or '.join(OPTIONS[option])}, not {given!r}.")
    if isinstance(path, str | os.PathLike):
        (opened, code_page), name = open_content(read_bytes(path), encoding), name_for(path)
    elif is_frame(path):
        opened, code_page, name = _filled([frame_sheet(path)], COLUMNS), "", "My plant"
    else:
        raise InputError(f"Expected a file's path or a DataFrame, not a {type(path).__name__}.")
    if isinstance(opened, Project):
        if time_unit and opened.units.time == Units().time:
            opened = replace(opened, units=replace(opened.units, time=time_unit))
        return opened, []
    layout, *rivals = layouts_of([named_sheet(opened, sheet)] if sheet is not None else opened)
    if tables := [rival.sheet.name for rival in rivals if rival.is_documented]:
        raise InputError(
            f"Several sheets hold a shop table: {_quoted([layout.sheet.name, *tables])}. "
            "Choose one with --sheet."
        )
    if not layout.is_documented:
        raise InputError(_not_understood(layout, opened))
    layout = in_full(layout)
    reading = read_table(layout, decimal, time_unit)
    questions = [
        f"{question} Say which with --{option.replace('_', '-')} {'|'.join(OPTIONS[option])}."
        for option, question in reading.questions.items()
    ]
    if questions or reading.faults:
        raise InputError(listing([*questions, *reading.faults, *layout.sheet.notes]))
    notes = [f"{code_page_note(code_page)} If names look wrong, use --encoding."] if code_page else []
    return Project(name, reading.draft, reading.units), notes + reading.notes


def name_for(path: str | os.PathLike[str]) -> str:
    return shortened(Path(path).stem.removesuffix(".goalprog"), 60) or "My plant"


def code_page_note(code_page: str) -> str:
    return f"The file does not state its encoding. It was read as {code_page} ({CODE_PAGES[code_page]})."


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(MOST_MB * 2**20 + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def open_content(
    content: bytes, encoding: str | None = None, columns: str = COLUMNS
) -> tuple[Project | list[Sheet], str]:
    """What the content is, whatever its file is called; and the code page, if that had to be guessed."""
    if len(content) > MOST_MB * 2**20:
        raise InputError(f"The file is larger than {MOST_MB} MB. Save the shop table in a file of its own.")
    if is_workbook(content):
        sheets, code_page = workbook_sheets(content), ""
    else:
        text, code_page = decode(content, encoding)
        if text[:1000].lstrip().startswith("{"):
            return project_from_json(text), ""
        sheets = [text_sheet(text)]
    return _filled(sheets, columns), code_page


def _filled(sheets: list[Sheet], columns: str) -> list[Sheet]:
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"The table is empty. {columns}")
    return sheets


def layouts_of(sheets: list[Sheet]) -> list[Layout]:
    """Each sheet's layout, the one most like a shop table first. Use `in_full` on the chosen one."""
    layouts = [guess_layout(sheet) for sheet in sheets]
    # Where products run across, some of the documented headings may lie below the first rows.
    layouts = [in_full(it) if _is_partly_documented(it) else it for it in layouts]
    return sorted(
        layouts, key=lambda it: (it.is_documented, likeness(it.sheet, it.heading_row)), reverse=True
    )


def in_full(layout: Layout) -> Layout:
    return guess_layout(layout.sheet.whole) if layout.sheet.read_whole else layout


def _is_partly_documented(layout: Layout) -> bool:
    return not layout.is_documented and any(
        role.kind in ("time", "use") and not role.is_guess for role in layout.roles
    )


def _quoted(names: list[str]) -> str:
    return ", ".join(f"'{shortened(name)}'" for name in names)


def named_sheet(sheets: list[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if tidy_name(sheet.name).lower() == tidy_name(name).lower():
            return sheet
    if not sheets[0].name:
        raise InputError("--sheet is for workbooks, and this is a text file.")
    raise InputError(
        f"There is no sheet '{name}' with cells. Choose from {_quoted([s.name for s in sheets])}."
    )


def _not_understood(layout: Layout, sheets: list[Sheet]) -> str:
    lines = []
    for column, role in enumerate(layout.roles):
        # A heading such as cost is in doubt only until the others are understood.
        is_pending = documented_heading(layout.heading(column)) and layout.heading(column).isalpha()
        if role.is_guess and not is_pending:
            proper = f"{role.kind}:{shortened(role.name)}" if role.kind in ("time", "use") else role.kind
            if role.unit and role.kind == "time":
                proper += f" ({role.unit}s)"
            # Such as setup_Oven, where only the colon is missing.
            if meant := documented_heading(re.sub("[_ .]+", ":", layout.heading(column), count=1)):
                proper = f"{meant[0]}:{shortened(meant[1])}" if meant[1] else proper
            advice = (
                "Give it one of the headings below, or delete it."
                if role.kind == "skip"
                else f"Should it be named {proper}?"
            )
            trouble = "is not understood" if layout.heading(column) else "has no heading"
            lines.append(f"{layout.sheet.column_name(column, layout.heading(column))} {trouble}. {advice}")
    lines += [
        f"There is no {kinds[0]} column."
        for kinds in (["product"], INCOMES, ["time"])
        if not layout.columns(*kinds)
    ]
    if len(sheets) > 1:
        others = [sheet.name for sheet in sheets if sheet.name != layout.sheet.name]
        lines.append(
            f"This is the sheet '{shortened(layout.sheet.name)}'. --sheet reads {_quoted(others)} instead."
        )
    return "\n".join(
        [
            listing([*lines, *layout.sheet.notes]),
            COLUMNS,
            "Or let 'goalprog import FILE --output shop.csv' work out your own layout, as the app does.",
        ]
    )
