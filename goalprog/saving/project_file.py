"""The project file: a project as JSON text, in the format that docs/saving.md describes.

This module deals with the text. A project's document is that text's content as plain dicts and lists:
`to_document` builds it, and `from_document` reads it.
"""

import json
from typing import Any

from goalprog.project import Project
from goalprog.saving.from_document import project_from
from goalprog.saving.json_fields import damaged
from goalprog.saving.to_document import AS_THE_SHOP, document_of, release_of, table_of
from goalprog.tables.draft import MOST_CELLS
from models.errors import InputError

# The depth of the list of products: the project is at 0, and its shop at 1. Anything deeper takes one line.
_DEEPEST_INDENTED = 2
_INDENT = "  "
# Counting commas turns a huge file away before it is parsed. This leaves room for those that are not cells.
_MOST_COMMAS = 2 * MOST_CELLS


def project_json(project: Project) -> str:
    """Return the text of a project file. It has one product to a line, so that versions can be compared."""
    document = document_of(project)
    if project.imported:
        document["imported"] = AS_THE_SHOP
        if project.imported != project.draft:
            document["imported"] = table_of(project.imported)
    if project.released:
        document["released"] = release_of(project.released)
    return _json_text(document, depth=0) + "\n"


def project_from_json(text: str) -> Project:
    """Return the project in the text of a project file. Raises InputError if it cannot be read."""
    if text.count(",") > _MOST_COMMAS:
        raise InputError(f"The project file has more than {MOST_CELLS:,} cells.")
    try:
        # NaN and Infinity are read as text, like anything else that is not a number.
        return project_from(json.loads(text, parse_constant=str))
    except json.JSONDecodeError as error:
        raise damaged(f"line {error.lineno}, column {error.colno} is not valid JSON") from None
    except (RecursionError, OverflowError):
        raise damaged("it holds something far too large") from None
    except InputError:
        # It is a ValueError too, but already says what is wrong.
        raise
    except ValueError:
        # Python refuses to read an integer of thousands of digits.
        raise damaged("it holds a number far too long") from None


def _json_text(value: Any, depth: int) -> str:
    """Return a value as JSON, with a line for each item of the outer dicts and lists."""
    has_items = isinstance(value, dict | list) and len(value) > 0
    if not has_items or depth > _DEEPEST_INDENTED:
        return _on_one_line(value)
    if isinstance(value, dict):
        items = [f"{_on_one_line(key)}: {_json_text(item, depth + 1)}" for key, item in value.items()]
        return "{" + _on_own_lines(items, depth) + "}"
    items = [_json_text(item, depth + 1) for item in value]
    return "[" + _on_own_lines(items, depth) + "]"


def _on_one_line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _on_own_lines(items: list[str], depth: int) -> str:
    """Return what stands between a pair of brackets that are indented to this depth."""
    margin = _INDENT * depth
    lines = ",\n".join(margin + _INDENT + item for item in items)
    return f"\n{lines}\n{margin}"
